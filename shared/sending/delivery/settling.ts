import * as z from 'zod';
import type { DeliveryRow, Progress } from '#shared/io/store/queue.ts';
import type { Target } from '#shared/io/target/target.ts';
import { accumulate } from '../build/record-edit.ts';
import type { Attempt } from './attempt.ts';
import type { Payload } from './payload.ts';
import { attemptsOf, progressAfter, RECORDS_KEPT } from './schedule.ts';
import type { Finding } from './settling-read.ts';

// A delivery that is being settled stays pending, and so keeps its place in line. Its last record then has a `doubt`,
// which makes its next turn a read and not a write.
const doubtSchema = z.object({
  /** The reads that told nothing. They follow the target's `retry`, without using up the write's own tries. */
  unclearReads: z.number(),
  /** Whether `settle.after` will have passed when the next read is due. */
  waited: z.boolean(),
});
const recordsSchema = z.array(z.object({ doubt: doubtSchema.optional() }));

export type Doubt = z.output<typeof doubtSchema>;
type History = Parameters<typeof progressAfter>[1];

/** Present if the delivery's next turn is a settling read. */
export function doubtOf({ attempts }: Pick<DeliveryRow, 'attempts'>): Doubt | undefined {
  return recordsSchema.parse(JSON.parse(attempts)).at(-1)?.doubt;
}

/** As `progressAfter`, with what only the payload knows. One that would be uncertain is read for at once, if it can be. */
export function progressAfterWrite(tried: Attempt, history: History, target: Target, payload?: Payload): Progress {
  const progress = progressAfter(tried, history, target);
  // A repeat would read what this try has added, and add it again.
  const wouldDouble = tried.outcome === 'unknown' && accumulate(payload?.request.edit?.edits ?? []);
  if (progress.state !== 'uncertain' && !wouldDouble) return progress;
  if (payload?.expectation.settle === undefined) return { ...progress, state: 'uncertain' };
  const attempts = withDoubt(attemptsOf(progress), { unclearReads: 0, waited: false });
  return { ...progress, state: 'pending', delay: 0, attempts };
}

/** Where a settling read leaves a delivery. `after` is the wait before "not found" is believed. */
export function progressAfterRead(
  finding: Finding,
  doubt: Doubt,
  history: History,
  { settings: { retry } }: Target,
  after: number = 0,
): Progress {
  const records = [...attemptsOf(history), { at: new Date().toISOString(), ...finding }].slice(-RECORDS_KEPT);
  // An operator's retry sets the tries to 0 and makes the read due now, which may have cut the wait short.
  const waited = doubt.waited && history.tries > 0;
  const tries = Math.max(history.tries, 1);
  const decided = (state: Progress['state']): Progress => ({ state, delay: 0, tries, attempts: withDoubt(records) });
  const readAgain = (delay: number, next: Doubt): Progress => ({
    state: 'pending',
    delay,
    tries,
    attempts: withDoubt(records, next),
  });

  if (finding.outcome === 'found') return decided('delivered');
  if (finding.outcome === 'unclear') {
    const wait = retry[doubt.unclearReads];
    return wait === undefined
      ? decided('uncertain')
      : readAgain(wait, { unclearReads: doubt.unclearReads + 1, waited });
  }
  if (!waited) return readAgain(after, { ...doubt, waited: true });
  const lastWrite = records.findLast(({ outcome }) => outcome !== 'absent' && outcome !== 'unclear');
  return decided(lastWrite?.outcome === 'rejected' || tries > retry.length ? 'failed' : 'pending');
}

function withDoubt(records: readonly object[], doubt?: Doubt): string {
  return JSON.stringify([...records.slice(0, -1), { ...records.at(-1), doubt }]);
}
