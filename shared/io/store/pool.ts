import pg from 'pg';

export function createPool(settings: pg.PoolConfig): pg.Pool {
  const pool = new pg.Pool({
    application_name: 'formsink',
    // A replica that freezes inside a transaction must not hold its locks for the others.
    idle_in_transaction_session_timeout: 10_000,
    keepAlive: true,
    ...settings,
  });
  // A connection that the server drops emits an error, which would end the process. The next query reports it.
  const ignore = (): void => undefined;
  return pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));
}
