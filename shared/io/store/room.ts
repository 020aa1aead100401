import type { Database } from './tables.ts';
/** What the rows of a table take together. */
export interface RoomTaken {
  readonly count: number;
  readonly size: number;
}

const ROWS_PER_MILLISECOND = 10;
const LONGEST_STANDING = 5000;

/**
 * Keeps a table within a size. A sum reads every row, so it stands for longer the more there are. What other replicas
 * add meanwhile may go past the limit.
 */
export class Room {
  readonly #limit: number;
  readonly #sum: (transaction: Database) => Promise<RoomTaken>;
  #taken = 0;
  #standsUntil = 0;

  constructor(limit: number, sum: (transaction: Database) => Promise<RoomTaken>) {
    this.#limit = limit;
    this.#sum = sum;
  }

  /** False if there is no room for so many more bytes. */
  async take(transaction: Database, bytes: number): Promise<boolean> {
    if (performance.now() >= this.#standsUntil) {
      const { count, size } = await this.#sum(transaction);
      this.#taken = size;
      this.#standsUntil = performance.now() + Math.min(Math.floor(count / ROWS_PER_MILLISECOND), LONGEST_STANDING);
    }
    if (this.#taken + bytes > this.#limit) return false;
    this.#taken += bytes;
    return true;
  }
}
