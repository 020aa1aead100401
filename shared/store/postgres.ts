import { Kysely, PostgresDialect, sql } from 'kysely';
import pg from 'pg';
import type { Database, Tables } from './tables.ts';

export function openPostgres(connectionString: string): Database {
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const pool = new pg.Pool({
    connectionString,
    types,
    application_name: 'formsink',
    connectionTimeoutMillis: 3000,
    query_timeout: 10_000,
    // A replica that freezes inside a transaction must not hold its line for the others.
    idle_in_transaction_session_timeout: 10_000,
    keepAlive: true,
  });
  // A connection that the server drops emits an error, which would end the process. The next query reports it.
  const ignore = (): void => undefined;
  pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));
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
