import { SinkError } from '#shared/base/result/errors.ts';
import { quote } from '#shared/base/text/wording.ts';

/** A selection has met a member that a reply has twice, with different values. */
export class DoubledError extends SinkError {
  constructor(name: string) {
    super('target_failed', `The member ${quote(name)} comes twice in the reply.`, { reason: 'unreadable reply' });
  }
}

/** What `read` gives, or the error if it meets such a member. */
export function unlessDoubled<Value>(read: () => Value): Value | DoubledError {
  try {
    return read();
  } catch (error) {
    if (error instanceof DoubledError) return error;
    throw error;
  }
}
