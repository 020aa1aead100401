import { Kysely, PostgresDialect, sql } from 'kysely';
import pg from 'pg';
import { createPool } from './pool.ts';
import type { Database, Tables } from './tables.ts';

export function openPostgres(connectionString: string): Database {
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const pool = createPool({ connectionString, types, connectionTimeoutMillis: 3000, query_timeout: 10_000 });
  const connection = new Kysely<Tables>({ dialect: new PostgresDialect({ pool }) });
  return {
    engine: 'postgres',
    sql: connection,
    close: () => connection.destroy(),
    lock: (transaction, name) =>
      sql`select pg_advisory_xact_lock(hashtextextended(${`formsink ${name}`}, 0))`.execute(transaction),
    now: (offset = 0) =>
      sql<number>`(cast(extract(epoch from statement_timestamp()) * 1000 as bigint) + ${Math.round(offset)})`,
  };
}
