import type { Result } from '#shared/base/result/result.ts';
import type { Answer } from '#shared/io/sql/engine.ts';
import type { Row } from '../form/scope.ts';

/** What one call of a flow came to. It is plain data, so that the journal can keep it. */
export interface CallOutcome {
  readonly status: 'done' | 'queued' | 'failed' | 'uncertain';
  /** One for each row that the call was made for. */
  readonly answers: readonly Answer[];
  readonly result?: Result;
  /** What a script has set. */
  readonly values?: readonly (readonly [name: string, value: string])[];
  /** For a script that wrote nothing. */
  readonly harmless?: boolean;
  /** The references that a script asked for as it ran. */
  readonly namesRead?: readonly string[];
  /** Present where the journal is kept, except for an undo. */
  readonly inputs?: CallInputs;
}

/** What a call was made from, so that a corrected post can tell whether it would be made the same. */
export interface CallInputs {
  readonly digest: string;
  /** Each field that went into it, with a digest of its value. */
  readonly fields: readonly (readonly [field: string, digest: string])[];
  /** For each of its rows, what its undo reads. Absent if it cannot be undone once the entries have changed. */
  readonly undo?: readonly UndoValues[];
  /** Whether it has left something at its target. */
  readonly wrote: boolean;
}

export interface UndoValues {
  readonly values: readonly (readonly [reference: string, texts: readonly string[]])[];
  readonly place?: Row['place'];
}
