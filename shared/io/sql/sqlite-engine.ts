import { accessSync } from 'node:fs';
import Libsql from 'libsql';
import pLimit from 'p-limit';
import { systemCode } from '#shared/base/result/errors.ts';
import type { Item } from '#shared/content/profile/provider.ts';
import type { Answer, Command, Engine, Transaction } from './engine.ts';
import { withMarks } from './statement.ts';

// The driver waits on the main thread, so it must not wait long.
const BUSY_MILLISECONDS = 1000;

export function openSqliteEngine(file: string): Engine {
  // A mistyped path would otherwise make an empty database.
  accessSync(file);
  const database = new Libsql(file);
  database.exec(`pragma busy_timeout = ${BUSY_MILLISECONDS}; pragma foreign_keys = on`);
  const inTurn = pLimit(1);
  const takeTurn = (): Promise<() => void> =>
    new Promise((started) => void inTurn(() => new Promise<void>((finish) => started(finish))));
  return {
    async begin(readOnly: boolean): Promise<Transaction> {
      const finish = await takeTurn();
      const end = async (word: string): Promise<void> => {
        try {
          if (database.inTransaction) database.exec(word);
        } finally {
          // A commit that fails leaves its transaction open.
          if (database.inTransaction) database.exec('rollback');
          finish();
        }
      };
      try {
        database.exec(`pragma query_only = ${readOnly}; begin ${readOnly ? 'deferred' : 'immediate'}`);
      } catch (error) {
        finish();
        throw error;
      }
      return {
        run: async (command, mostRows) => run(database, command, readOnly ? mostRows : undefined),
        commit: () => end('commit'),
        rollback: () => end('rollback'),
      };
    },
    refusalOf(error: unknown) {
      const code = systemCode(error);
      const raised = code === 'SQLITE_CONSTRAINT_TRIGGER' && error instanceof Error ? error.message : undefined;
      return { code, ofValues: /^SQLITE_(CONSTRAINT|MISMATCH|TOOBIG)/.test(code), message: raised };
    },
    close: () => inTurn(() => void database.close()),
  };
}

function run(database: Libsql.Database, { statement, values }: Command, mostRows: number | undefined): Answer {
  const text = withMarks(statement, (position) => `?${position}`);
  const prepared = database.prepare(mostRows === undefined ? text : `select * from (${text}\n) limit ${mostRows}`);
  if (prepared.columns().length === 0) return { rows: [], count: prepared.run([...values]).changes };
  const rows = prepared
    .safeIntegers(true)
    .all([...values])
    .map(itemOf);
  return { rows, count: rows.length };
}

function itemOf(row: unknown): Item {
  const textOf = (value: unknown): string => {
    if (value instanceof ArrayBuffer) return Buffer.from(value).toString('base64');
    return Buffer.isBuffer(value) ? value.toString('base64') : String(value);
  };
  return Object.fromEntries(
    Object.entries(row ?? {}).map(([name, value]) => [name, value === null ? null : textOf(value)]),
  );
}
