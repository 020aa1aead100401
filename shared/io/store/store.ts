import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { overloaded, SinkError } from '#shared/base/result/errors.ts';
import { describeDatabaseFailure } from './connection-failure.ts';
import type { Database } from './tables.ts';

const PATIENCE_MILLISECONDS = 1000;
const SKIPPED_MILLISECONDS = 5000;

/** The database, which is loaded and opened only when something needs it. */
export class Store {
  readonly #url: string;
  readonly #sqliteFile: string | undefined;
  #opening: Promise<Database> | undefined;
  #skippedUntil = 0;

  constructor(url: string, folder: string) {
    this.#url = url;
    this.#sqliteFile = url.startsWith('sqlite:') ? resolve(folder, url.slice('sqlite:'.length)) : undefined;
  }

  /** Whether other replicas use it too. */
  get isShared(): boolean {
    return this.#sqliteFile === undefined;
  }

  exists(): boolean {
    return this.#sqliteFile === undefined || this.#opening !== undefined || existsSync(this.#sqliteFile);
  }

  /** For looking: it creates no store. Undefined if there is none yet. */
  async useIfExists<Outcome>(work: (database: Database) => Promise<Outcome>): Promise<Outcome | undefined> {
    return this.exists() ? this.use(work) : undefined;
  }

  /** For a question that a post can do without. Undefined if the store is slow or down, or has just been. */
  async useBriefly<Outcome>(work: (database: Database) => Promise<Outcome>): Promise<Outcome | undefined> {
    if (performance.now() < this.#skippedUntil) return undefined;
    let timer: NodeJS.Timeout | undefined;
    const tooSlow = new Promise<never>((_, reject) => {
      timer = setTimeout(reject, PATIENCE_MILLISECONDS);
    });
    try {
      return await Promise.race([this.use(work), tooSlow]);
    } catch {
      this.#skippedUntil = performance.now() + SKIPPED_MILLISECONDS;
      return undefined;
    } finally {
      clearTimeout(timer);
    }
  }

  /** Runs `work` on the database. Whatever goes wrong with the database becomes `overloaded`. */
  async use<Outcome>(work: (database: Database) => Promise<Outcome>): Promise<Outcome> {
    try {
      this.#opening ??= this.#open().catch((error: unknown) => {
        this.#opening = undefined;
        throw error;
      });
      return await work(await this.#opening);
    } catch (error) {
      throw error instanceof SinkError
        ? error
        : overloaded('The store is not available.', `store: ${describeDatabaseFailure(error)}`);
    }
  }

  /** As `use`, in one transaction. */
  transact<Outcome>(work: (transaction: Database) => Promise<Outcome>): Promise<Outcome> {
    return this.use((database) => database.sql.transaction().execute((sql) => work({ ...database, sql })));
  }

  async close(): Promise<void> {
    const database = await this.#opening?.catch(() => undefined);
    this.#opening = undefined;
    await database?.close();
  }

  async #open(): Promise<Database> {
    const { migrate } = await import('./migrations.ts');
    const database =
      this.#sqliteFile === undefined
        ? (await import('./postgres.ts')).openPostgres(this.#url)
        : (await import('./sqlite.ts')).openSqlite(this.#sqliteFile);
    try {
      await migrate(database);
      return database;
    } catch (error) {
      await database.close();
      throw error;
    }
  }
}
