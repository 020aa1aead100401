import { resolve } from 'node:path';
import { overloaded, SinkError, systemCode } from '../protocol/errors.ts';
import type { Database } from './tables.ts';

/** The database, which is loaded and opened only when something needs it. */
export class Store {
  readonly #url: string;
  readonly #sqliteFile: string | undefined;
  #opening: Promise<Database> | undefined;

  constructor(url: string, folder: string) {
    this.#url = url;
    this.#sqliteFile = url.startsWith('sqlite:') ? resolve(folder, url.slice('sqlite:'.length)) : undefined;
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
        : overloaded('The store is not available.', `store: ${systemCode(error)}`);
    }
  }

  async close(): Promise<void> {
    const database = await this.#opening?.catch(() => undefined);
    this.#opening = undefined;
    await database?.sql.destroy();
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
      await database.sql.destroy();
      throw error;
    }
  }
}
