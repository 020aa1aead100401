import type pg from 'pg';
import { DatabaseError, types } from 'pg';
import { beginning, createPool } from '../store/pool.ts';
import type { Answer, Command, Engine, Transaction } from './engine.ts';
import { withMarks } from './statement.ts';

// Values stay the text that the database wrote, so that no number or date is rounded or moved.
const AS_TEXT = {
  getTypeParser: (type: number) => (text: string) => (type === types.builtins.BOOL ? String(text === 't') : text),
};

export function openPostgresEngine(connectionString: string, timeout: number): Engine {
  const pool = createPool(
    {
      connectionString,
      types: AS_TEXT,
      connectionTimeoutMillis: timeout,
    },
    timeout + 1000,
  );
  return {
    async begin(readOnly: boolean): Promise<Transaction> {
      const client = await pool.connect();
      // After a failure here the connection's state is unknown, so it is not used again.
      const control = (text: string): Promise<unknown> =>
        client.query(text).catch((error: Error) => {
          client.release(true);
          throw error;
        });
      const end = async (word: string): Promise<void> => {
        await control(word);
        client.release();
      };
      const settings = `set local statement_timeout = ${timeout}; set local datestyle = iso`;
      await control(`${beginning(readOnly ? 'read only' : '')}; ${settings}`);
      return {
        run: (command, mostRows) => (readOnly ? select(client, command, mostRows) : change(client, command)),
        commit: () => end('commit'),
        rollback: () => end('rollback'),
      };
    },
    refusalOf(error: unknown) {
      // Classes 08 and 57P are of the connection. P0001 is the author's own RAISE, which is written for people.
      if (!(error instanceof DatabaseError) || error.code === undefined || /^(08|57P)/.test(error.code))
        return undefined;
      const { code, message } = error;
      return { code, ofValues: /^(22|23|P0)/.test(code), message: code === 'P0001' ? message : undefined };
    },
    close: () => pool.end(),
  };
}

async function change(client: pg.PoolClient, { statement, values }: Command, prefix: string = ''): Promise<Answer> {
  const { rows, rowCount } = await client.query(prefix + withMarks(statement, (position) => `$${position}`), [
    ...values,
  ]);
  return { rows, count: rowCount ?? rows.length };
}

async function select(client: pg.PoolClient, command: Command, mostRows: number): Promise<Answer> {
  await change(client, command, 'declare formsink_rows no scroll cursor for ');
  const { rows } = await client.query(`fetch ${mostRows} from formsink_rows`);
  await client.query('close formsink_rows');
  return { rows, count: rows.length };
}
