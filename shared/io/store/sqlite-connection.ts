import {
  type CompiledQuery,
  type DatabaseConnection,
  type QueryResult,
  SqliteDriver,
  type SqliteStatement,
} from 'kysely';
import Libsql from 'libsql';
import { LRUCache } from 'lru-cache';
import { systemCode } from '#shared/base/result/errors.ts';
import { execOffLoop } from './libsql-patch.ts';

/** A statement holds on to its last values, so one with more text is not kept. */
const MOST_KEPT_TEXT = 128 * 1024;

const PATIENT = 'busy_timeout = 5000';
/** For a writer, which waits for a lock only off the event loop. */
export const IMPATIENT = 'busy_timeout = 0';

/** One connection to a SQLite file, which prepares each statement once. */
export class SqliteConnection {
  #open: Libsql.Database | undefined;
  readonly #prepared = new LRUCache<string, SqliteStatement>({ max: 200 });
  readonly #queries: Promise<DatabaseConnection>;

  constructor(file: string, pragmas: readonly string[] = []) {
    this.#open = new Libsql(file);
    for (const pragma of [PATIENT, ...pragmas]) this.run(`pragma ${pragma}`);
    const driver = new SqliteDriver({ database: { prepare: (sql) => this.#prepare(sql), close: () => this.close() } });
    this.#queries = driver.init().then(() => driver.acquireConnection());
  }

  get isInTransaction(): boolean {
    return this.#open?.inTransaction ?? false;
  }

  async query<Row>(query: CompiledQuery): Promise<QueryResult<Row>> {
    const { sql, parameters } = query;
    try {
      return await (await this.#queries).executeQuery(query);
    } catch (error) {
      // It may not have been reset.
      this.#prepared.delete(sql);
      throw error;
    } finally {
      if (lengthOfTexts(parameters) > MOST_KEPT_TEXT) this.#prepared.delete(sql);
    }
  }

  run(statement: string): void {
    this.#database.exec(statement);
  }

  /** For what waits for the disk. */
  runOffLoop(statement: string): Promise<void> {
    return execOffLoop(this.#database, statement);
  }

  /** For what may have to wait for another process. */
  async runPatiently(statement: string): Promise<void> {
    this.run(`pragma ${PATIENT}`);
    await this.runOffLoop(statement).finally(() => this.run(`pragma ${IMPATIENT}`));
  }

  /** For what takes no time, unless another process has the lock. */
  async whenFree(statement: string): Promise<void> {
    try {
      this.run(statement);
    } catch (error) {
      if (!systemCode(error).startsWith('SQLITE_BUSY')) throw error;
      await this.runPatiently(statement);
    }
  }

  close(): void {
    this.#prepared.clear();
    this.#open?.close();
    this.#open = undefined;
  }

  // A write that has waited for its turn may come after the close.
  get #database(): Libsql.Database {
    if (this.#open === undefined)
      throw Object.assign(new Error('The store has been closed.'), { code: 'SQLITE_CLOSED' });
    return this.#open;
  }

  #prepare(sql: string): SqliteStatement {
    const statement = this.#prepared.get(sql) ?? this.#database.prepare(sql);
    this.#prepared.set(sql, statement);
    return statement;
  }
}

function lengthOfTexts(values: readonly unknown[]): number {
  return values.reduce<number>((length, value) => length + (typeof value === 'string' ? value.length : 0), 0);
}
