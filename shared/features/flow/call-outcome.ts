import type { Result } from '#shared/base/result/result.ts';
import type { Answer } from '#shared/io/sql/engine.ts';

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
}
