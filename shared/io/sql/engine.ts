import type { Item } from '#shared/content/profile/provider.ts';
import type { Statement } from './statement.ts';

/** A statement and its values, which reach the database apart from its text. */
export interface Command {
  readonly statement: Statement;
  readonly values: readonly (string | Buffer | null)[];
}

export interface Answer {
  readonly rows: readonly Item[];
  /** The rows that were selected or changed. */
  readonly count: number;
}

/** A transaction that has begun. It ends with `commit` or `rollback`. */
export interface Transaction {
  /** In a read-only transaction it stops after `mostRows`. */
  run(command: Command, mostRows: number): Promise<Answer>;
  commit(): Promise<void>;
  rollback(): Promise<void>;
}

export interface Engine {
  begin(readOnly: boolean): Promise<Transaction>;
  /** What the database itself said, if the error is its answer and not a broken connection. */
  refusalOf(
    error: unknown,
  ): { readonly code: string; readonly ofValues: boolean; readonly message?: string } | undefined;
  close(): Promise<void>;
}
