import { giveWay } from '#shared/base/event-loop/slices.ts';
import type { MemoryShare } from '#shared/base/memory/budget.ts';
import { findPayload, lookAtPayload } from '#shared/io/store/payloads.ts';
import type { Store } from '#shared/io/store/store.ts';
import { LEASE_MARGIN } from '#shared/sending/delivery/attempt.ts';

/** The driver's, the text, the cipher text and the request. */
const COPIES_WHILE_OPENING = 4;

/** The sealed payload, counted against the memory budget. Its lease is running, so it waits for room only briefly. */
export async function fetchPayload(id: string, store: Store, memory: MemoryShare): Promise<string | undefined> {
  const look = await store.use((database) => lookAtPayload(database, id));
  if (look?.sealed !== null) return look?.sealed;
  const { size } = look;
  const sealed = await memory.borrowing(async () => {
    await memory.insist(size * COPIES_WHILE_OPENING, LEASE_MARGIN / 3);
    await giveWay();
    return store.use((database) => findPayload(database, id));
  });
  await memory.insist(size, 0);
  return sealed;
}
