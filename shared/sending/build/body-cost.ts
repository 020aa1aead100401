import { giveWay } from '#shared/base/event-loop/slices.ts';
import { UNCOUNTED_BYTES } from '#shared/base/memory/budget.ts';
import type { OutboundRequest, VisitorCredentials } from '#shared/io/target/request.ts';

/** On its way into the store, a body is copied with its head, as cipher text, and as base64 by us, the driver and SQLite. */
export const COPIES_FOR_THE_STORE = 8;

/** Counts a request that has been built against the memory budget. It throws if there is no room. */
export async function holdBody<Request extends OutboundRequest>(
  request: Request,
  { memory }: VisitorCredentials,
): Promise<Request> {
  const size = request.body?.length ?? 0;
  if (memory === undefined || size <= UNCOUNTED_BYTES) return request;
  // A template can make a large request of a small post.
  const refusal = memory.take(size - memory.held);
  if (refusal) throw refusal;
  if (request.target.settings.delivery === 'sync') return request;
  await memory.reserve(size * COPIES_FOR_THE_STORE);
  // Those that wait for room would otherwise be sealed and stored back to back, with no probe answered in between.
  await giveWay();
  return request;
}
