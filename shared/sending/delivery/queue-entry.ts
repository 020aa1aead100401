import { UNCOUNTED_BYTES } from '#shared/base/memory/budget.ts';
import { batched } from '#shared/io/store/batches.ts';
import type { Hold } from '#shared/io/store/holds.ts';
import type { NewDelivery } from '#shared/io/store/queue.ts';
import { addDeliveries, inLines } from '#shared/io/store/queue.ts';
import type { Database } from '#shared/io/store/tables.ts';
import { OWN_LINE } from '#shared/io/store/tables.ts';
import type { QueueRoom } from './queue-room.ts';
/** A delivery on its way into the store. */
export interface QueueEntry {
  readonly delivery: NewDelivery;
  readonly hold?: Hold;
  readonly room: QueueRoom;
  /** False if another request holds the key. */
  readonly recordKey?: (transaction: Database) => Promise<boolean>;
}

type Verdict = 'added' | 'keyTaken' | 'noRoom';

/** Commits it with its key, and with the others of this moment. False, with nothing written, if the key is taken. */
export async function commitEntry(database: Database, entry: QueueEntry): Promise<boolean> {
  const isPlain =
    entry.hold === undefined && entry.delivery.state === 'pending' && entry.delivery.payload.length <= UNCOUNTED_BYTES;
  const verdict = isPlain ? await commitWithOthers(database, entry) : (await commitAll(database, [entry]))(entry);
  if (verdict === 'noRoom') throw entry.room.refusal();
  return verdict === 'added';
}

const commitWithOthers = batched({ run: commitAll });

async function commitAll(database: Database, entries: readonly QueueEntry[]): Promise<(entry: QueueEntry) => Verdict> {
  const verdicts = new Map<QueueEntry, Verdict>();
  const [first] = entries;
  const lines = entries.map(({ delivery }) => delivery.line).filter((line) => !line.startsWith(OWN_LINE));
  await inLines(database, lines, async (transaction) => {
    const free =
      first?.delivery.state === 'pending' ? await first.room.take(transaction, entries.length) : entries.length;
    const fitting = entries.slice(0, free);
    const hasKey = await Promise.all(fitting.map(({ recordKey }) => recordKey?.(transaction) ?? true));
    for (const [index, entry] of fitting.entries()) verdicts.set(entry, hasKey[index] ? 'added' : 'keyTaken');
    const added = fitting.filter((_, index) => hasKey[index]).map(({ delivery }) => delivery);
    if (added.length > 0) await addDeliveries(transaction, added, first?.hold);
  });
  return (entry) => verdicts.get(entry) ?? 'noRoom';
}
