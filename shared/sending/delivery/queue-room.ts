import { overloaded } from '#shared/base/result/errors.ts';
import { countPending } from '#shared/io/store/queue.ts';
import type { Database } from '#shared/io/store/tables.ts';

// A small queue is counted for every post. For a large one that would be slow, so its count stands for a while.
const DELIVERIES_PER_MILLISECOND = 100;
const LONGEST_STANDING = 1000;

/** Keeps the queue within `limits.queue`. */
export class QueueRoom {
  readonly #limit: number;
  #waiting = 0;
  #countedUntil = 0;

  constructor(limit: number) {
    this.#limit = limit;
  }

  /** Makes room for one more delivery, or throws `overloaded`. */
  async reserve(transaction: Database): Promise<void> {
    if (performance.now() >= this.#countedUntil) {
      this.#waiting = await countPending(transaction);
      this.#countedUntil =
        performance.now() + Math.min(Math.floor(this.#limit / DELIVERIES_PER_MILLISECOND), LONGEST_STANDING);
    }
    if (this.#waiting >= this.#limit)
      throw overloaded(`Too many submissions are waiting to be sent (limits.queue is ${this.#limit}).`, 'limits.queue');
    this.#waiting += 1;
  }
}
