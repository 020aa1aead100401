import type { Readable } from 'node:stream';
import type { SinkError } from '#shared/base/result/errors.ts';
import { isRead, type OutboundRequest } from '../target/request.ts';

/** A reply is held in its pieces, and then as a whole. */
const COPIES = 2;

/** Is told how many bytes have come so far. It gives the refusal, if the reply is to be dropped. */
export type ReplyCounter = (received: number) => SinkError | undefined;

/** Counts a reply against the memory budget as it arrives. `expected` is its length, if that is known. */
export function replyCounter(
  request: OutboundRequest,
  stream: Readable,
  expected: number,
  deadline: number,
): ReplyCounter {
  const { memory } = request;
  const waitUntil = (performance.now() + deadline) / 2;
  let counted = 0;
  return (received) => {
    if (memory === undefined || received <= counted) return undefined;
    const before = counted;
    if (isRead(request)) {
      counted = received;
      return memory.take((counted - before) * COPIES);
    }
    // The target has acted, and its answer must be heard. So it is left to wait in the socket, while there is time.
    counted = expected >= received ? expected : received * 2;
    stream.pause();
    void memory
      .insist((counted - before) * COPIES, Math.max(0, waitUntil - performance.now()))
      .then(() => stream.resume());
    return undefined;
  };
}
