import { type Hold, takeHold } from '#shared/io/store/holds.ts';
import { advanceLine, inLine, isLineBusy, vacateFront } from '#shared/io/store/queue.ts';
import type { Store } from '#shared/io/store/store.ts';
import type { Database } from '#shared/io/store/tables.ts';
import type { OutboundRequest } from '#shared/io/target/request.ts';
import type { Target } from '#shared/io/target/target.ts';
import { leaseTime } from './attempt.ts';
import type { QueueNeeds } from './enqueue.ts';
import { sharedLineOf } from './lines.ts';

/** Whether a write may be sent at once. With a hold, later writes to its URL queue until that is given up. */
interface Turn {
  readonly mustQueue: boolean;
  readonly hold?: Hold;
}

export async function takeTurn(request: OutboundRequest, { store, queueAlignment }: QueueNeeds): Promise<Turn> {
  const { target, method } = request;
  const { delivery, ordered } = target.settings;
  if (delivery !== 'fallback' || ordered === false) return { mustQueue: delivery === 'queued' };
  // Aligning a large backlog takes longer than a question to the store may.
  if (await ask(store, async () => true)) await queueAlignment.ready().catch(() => undefined);
  const line = sharedLineOf(request);
  const turn = await ask(store, async (database): Promise<Turn> => {
    // A POST replaces nothing, and holding the line for each would queue all the visitors who post at the same time.
    if (method === 'post') return { mustQueue: await isLineBusy(database, line) };
    const hold = await inLine(database, line, async (transaction) =>
      (await isLineBusy(transaction, line)) ? undefined : takeHold(transaction, line, leaseTime(target)),
    );
    return { mustQueue: hold === undefined, hold };
  });
  // If the store cannot say, send: posts must go on working without it.
  return turn ?? { mustQueue: false };
}

/** Lets the writes go that have queued behind a hold. If the store fails now, they go when it expires. */
export async function endTurn({ hold }: Turn, target: Target, { store, queueEvents }: QueueNeeds): Promise<void> {
  if (hold === undefined) return;
  const waiting = await ask(store, (database) =>
    inLine(
      database,
      hold.line,
      async (transaction) => (await vacateFront(transaction, hold)) && advanceLine(transaction, hold.line),
    ),
  );
  if (waiting) queueEvents.emit('queued', target.name);
}

/** Undefined if the store cannot say. A file that is slow to open is not down, so only a server is given up on. */
function ask<Answer>(store: Store, question: (database: Database) => Promise<Answer>): Promise<Answer | undefined> {
  return store.isShared ? store.useBriefly(question) : store.use(question).catch(() => undefined);
}
