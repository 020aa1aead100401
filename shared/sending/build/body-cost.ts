import { UNCOUNTED_BYTES } from '#shared/base/memory/budget.ts';
import type { OutboundRequest, VisitorCredentials } from '#shared/io/target/request.ts';

/** On its way into the store or out of it, a body is copied as cipher text, as base64 and by the database's driver. */
const COPIES_FOR_THE_QUEUE = 5;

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
  if (request.target.settings.delivery !== 'sync') await memory.reserve(size * COPIES_FOR_THE_QUEUE);
  return request;
}
