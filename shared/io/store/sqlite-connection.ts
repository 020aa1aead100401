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

/** A statement holds on to its last values, so one with a longer text is not kept. */
const LONGEST_KEPT_VALUE = 256 * 1024;

const WAITING = 'pragma busy_timeout = 5000';

/** One connection to a SQLite file, which prepares each statement once. */
export class SqliteConnection {
  readonly #database: Libsql.Database;
  readonly #prepared = new LRUCache<string, SqliteStatement>({ max: 200 });
  readonly #queries: Promise<DatabaseConnection>;

  constructor(file: string, pragmas: readonly string[] = []) {
    this.#database = new Libsql(file);
    this.run(WAITING);
    for (const pragma of pragmas) this.#database.exec(`pragma ${pragma}`);
    const driver = new SqliteDriver({ database: { prepare: (sql) => this.#prepare(sql), close: () => this.close() } });
    this.#queries = driver.init().then(() => driver.acquireConnection());
  }

  get isInTransaction(): boolean {
    return this.#database.inTransaction;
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
      if (parameters.some((value) => typeof value === 'string' && value.length > LONGEST_KEPT_VALUE))
        this.#prepared.delete(sql);
    }
  }

  run(statement: string): void {
    this.#database.exec(statement);
  }

  /** For what waits for the disk, or for another process. */
  runOffLoop(statement: string): Promise<void> {
    return execOffLoop(this.#database, statement);
  }

  /** For what takes no time, unless another process has the lock. */
  async whenFree(statement: string): Promise<void> {
    try {
      this.run(`pragma busy_timeout = 0; ${statement}`);
      return;
    } catch (error) {
      if (!systemCode(error).startsWith('SQLITE_BUSY')) throw error;
    } finally {
      this.run(WAITING);
    }
    await this.runOffLoop(statement);
  }

  close(): void {
    this.#prepared.clear();
    this.#database.close();
  }

  #prepare(sql: string): SqliteStatement {
    const statement = this.#prepared.get(sql) ?? this.#database.prepare(sql);
    this.#prepared.set(sql, statement);
    return statement;
  }
}
