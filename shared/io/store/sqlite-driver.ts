import { type CompiledQuery, type DatabaseConnection, type Driver, type QueryResult, SelectQueryNode } from 'kysely';
import type { SharedCommits, WriteTurn } from './shared-commits.ts';
import { rolledBack } from './shared-commits.ts';
import type { SqliteConnection } from './sqlite-connection.ts';

/** What the sessions of one file share. */
export interface SqliteFile {
  readonly writer: SqliteConnection;
  /** It sees only what is on disk, and never waits for a commit. */
  readonly reader: SqliteConnection;
  readonly commits: SharedCommits;
}

/** One query, or one transaction. A transaction is a savepoint in one that it shares, and ends with that. */
class Session implements DatabaseConnection {
  readonly #file: SqliteFile;
  #turn: WriteTurn | undefined;

  constructor(file: SqliteFile) {
    this.#file = file;
  }

  async executeQuery<Row>(query: CompiledQuery): Promise<QueryResult<Row>> {
    const { reader, commits } = this.#file;
    if (this.#turn) return this.#writer().query(query);
    if (SelectQueryNode.is(query.query)) return reader.query(query);
    const turn = await commits.takeTurn();
    let result: QueryResult<Row>;
    try {
      result = await this.#writer().query(query);
    } catch (error) {
      turn.end().catch(() => undefined);
      throw error;
    }
    await turn.end();
    return result;
  }

  async *streamQuery<Row>(query: CompiledQuery): AsyncIterableIterator<QueryResult<Row>> {
    yield await this.executeQuery(query);
  }

  async begin(): Promise<void> {
    this.#turn = await this.#file.commits.takeTurn();
    try {
      this.#writer().run('savepoint own');
    } catch (error) {
      this.#leave().catch(() => undefined);
      throw error;
    }
  }

  async commit(): Promise<void> {
    this.#writer().run('release own');
    await this.#leave();
  }

  rollBack(): void {
    if (this.#turn === undefined) return;
    try {
      if (!this.#file.writer.isInTransaction) return;
      this.#writer().run('rollback to own');
      this.#writer().run('release own');
    } catch {
      // Half of it must not be committed with the others.
      if (this.#file.writer.isInTransaction) this.#writer().run('rollback');
    } finally {
      this.#leave().catch(() => undefined);
    }
  }

  #leave(): Promise<void> {
    const turn = this.#turn;
    this.#turn = undefined;
    return turn?.end() ?? Promise.resolve();
  }

  #writer(): SqliteConnection {
    const { writer } = this.#file;
    // A statement would otherwise be committed by itself.
    if (!writer.isInTransaction) throw rolledBack();
    return writer;
  }
}

export function sqliteDriver(file: SqliteFile): Driver {
  const nothing = (): Promise<void> => Promise.resolve();
  return {
    init: nothing,
    acquireConnection: async () => new Session(file),
    beginTransaction: (session: Session) => session.begin(),
    commitTransaction: (session: Session) => session.commit(),
    rollbackTransaction: async (session: Session) => session.rollBack(),
    releaseConnection: nothing,
    destroy: () =>
      file.commits.between(() => {
        file.reader.close();
        file.writer.close();
      }),
  };
}
