import { SinkError } from '#shared/base/result/errors.ts';
import { sizeOfSubmissions } from '#shared/io/store/submissions.ts';
import type { Database } from '#shared/io/store/tables.ts';

/** A sum reads every row's size, so it stands for a while. Other replicas may overshoot the limit by what comes meanwhile. */
const STANDING = { withRoom: 10_000, whenFull: 1000 };

/** Keeps the inbox within `limits.inbox`. It refuses, and never makes room by dropping an older submission. */
export class InboxRoom {
  readonly #limit: number;
  #taken = 0;
  #summedAt = Number.NEGATIVE_INFINITY;

  constructor(limit: number) {
    this.#limit = limit;
  }

  async reserve(transaction: Database, size: number): Promise<void> {
    const standing = this.#taken + size > this.#limit ? STANDING.whenFull : STANDING.withRoom;
    if (performance.now() - this.#summedAt >= standing) {
      this.#taken = await sizeOfSubmissions(transaction);
      this.#summedAt = performance.now();
    }
    if (this.#taken + size > this.#limit)
      throw new SinkError('overloaded', 'There is no room to keep more submissions (limits.inbox). Try again later.', {
        reason: 'limits.inbox',
        retryAfterSeconds: 60,
      });
    this.#taken += size;
  }
}
