import { Socket } from 'node:net';
import pg from 'pg';

const LONGEST_IDLE_MILLISECONDS = 10_000;

/**
 * Begins a transaction. A replica that freezes inside it must not hold its locks for the others. The limit is not set
 * for the session, since a pooler refuses it at connecting, and gives each transaction another session.
 */
export function beginning(mode: '' | 'read only' = ''): string {
  return `begin ${mode}; set local idle_in_transaction_session_timeout = 10000`;
}

/** `patience` is how many milliseconds the server may be silent before its connection is dropped. */
export function createPool(settings: pg.PoolConfig, patience: number): pg.Pool {
  const pool = new pg.Pool({
    application_name: 'formsink',
    keepAlive: true,
    idleTimeoutMillis: Math.min(LONGEST_IDLE_MILLISECONDS, patience * 0.9),
    ...settings,
  });
  // A connection that the server drops emits an error, which would end the process. The next query reports it.
  const ignore = (): void => undefined;
  return pool.on('error', ignore).on('connect', (client) => {
    client.on('error', ignore);
    // After a failover the old server may never answer. The driver's query_timeout would keep its connection in use.
    const { stream } = client.connection;
    if (stream instanceof Socket) stream.setTimeout(patience, () => stream.destroy(silence()));
  });
}

function silence(): Error {
  return Object.assign(new Error('The server went silent.'), { code: 'ETIMEDOUT' });
}
