import { CompiledQuery, type DatabaseConnection, Kysely, PostgresDialect, PostgresDriver, sql } from 'kysely';
import pg from 'pg';
import { beginning, createPool } from './pool.ts';
import { tableOf } from './table-of.ts';
import type { Database, Tables } from './tables.ts';

const PATIENCE_MILLISECONDS = 10_000;

class Driver extends PostgresDriver {
  override async beginTransaction(connection: DatabaseConnection): Promise<void> {
    await connection.executeQuery(CompiledQuery.raw(beginning()));
  }
}

export function openPostgres(connectionString: string): Database {
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const pool = createPool({ connectionString, types, connectionTimeoutMillis: 3000 }, PATIENCE_MILLISECONDS);
  const dialect = Object.assign(new PostgresDialect({ pool }), { createDriver: () => new Driver({ pool }) });
  const connection = new Kysely<Tables>({ dialect });
  return {
    engine: 'postgres',
    sql: connection,
    raw: sql,
    // That is up to the server's vacuum.
    forgetDeleted: () => Promise.resolve(),
    close: () => connection.destroy(),
    tableOf,
    lock: (transaction, name) =>
      sql`select pg_advisory_xact_lock(hashtextextended(${`formsink ${name}`}, 0))`.execute(transaction),
    now: (offset = 0) =>
      sql<number>`(cast(extract(epoch from statement_timestamp()) * 1000 as bigint) + ${Math.round(offset)})`,
  };
}
