import type { SinkError } from '#shared/base/result/errors.ts';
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

  /** Makes room for up to `count` more deliveries, and gives for how many. */
  async take(transaction: Database, count: number): Promise<number> {
    if (performance.now() >= this.#countedUntil) {
      this.#waiting = await countPending(transaction);
      this.#countedUntil =
        performance.now() + Math.min(Math.floor(this.#limit / DELIVERIES_PER_MILLISECOND), LONGEST_STANDING);
    }
    const taken = Math.max(0, Math.min(count, this.#limit - this.#waiting));
    this.#waiting += taken;
    return taken;
  }

  /** Makes room for one more, or throws. */
  async reserve(transaction: Database): Promise<void> {
    if ((await this.take(transaction, 1)) === 0) throw this.refusal();
  }

  refusal(): SinkError {
    return overloaded(`Too many submissions are waiting to be sent (limits.queue is ${this.#limit}).`, 'limits.queue');
  }
}
