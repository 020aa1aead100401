import type { DeliveryRow } from '#shared/io/store/queue.ts';
import { claimDue, findAbandoned } from '#shared/io/store/queue.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import { type Attempt, LEASE_MARGIN } from '#shared/sending/delivery/attempt.ts';
import { Convoy } from './convoy.ts';
import type { Destination } from './destination.ts';
import { recordPatiently } from './record.ts';

const FIRST_PAUSE = 250;
const LONGEST_PAUSE = 30_000;

/** Sends one destination's deliveries. Each has its own, so that one that hangs holds up no other. */
export class Lane {
  readonly #destination: Destination;
  readonly #runtime: Runtime;
  readonly #onError: (error: unknown) => void;
  readonly #calls = new Convoy();
  readonly #unrecorded = new Set<Promise<void>>();
  #isWakeDue = false;
  #claiming: Promise<void> | undefined;
  #wanted = false;
  #stopped = false;
  #failures = 0;
  #pausedUntil = 0;

  constructor(destination: Destination, runtime: Runtime, onError: (error: unknown) => void) {
    this.#destination = destination;
    this.#runtime = runtime;
    this.#onError = onError;
  }

  /** Takes on as many due deliveries as there is room for. */
  wake(): void {
    this.#wanted = true;
    this.#claiming ??= this.#claim()
      .catch(this.#onError)
      .finally(() => {
        this.#claiming = undefined;
        if (this.#wanted) this.wake();
      });
  }

  async recoverAbandoned(): Promise<void> {
    const rows = await this.#runtime.store.use((database) => findAbandoned(database, this.#destination.name));
    for (const row of rows) await this.#destination.recordInterruption(row);
  }

  /** Resolves when the calls under way have ended and been recorded. */
  async stop(): Promise<void> {
    this.#stopped = true;
    await this.#claiming;
    await Promise.all(this.#unrecorded);
  }

  async #claim(): Promise<void> {
    this.#wanted = false;
    const { name, concurrency, leaseTime } = this.#destination;
    // A target that is down gets one call at a time, until one goes through.
    const most = this.#failures > 0 ? 1 : concurrency;
    // The next calls are leased while the last are recorded, but never more than those.
    const room = Math.min(most - this.#calls.size, 2 * most - this.#unrecorded.size);
    if (this.#stopped || room <= 0 || performance.now() < this.#pausedUntil) return;
    await this.#runtime.queueAlignment.ready();
    const startBy = performance.now() + LEASE_MARGIN;
    const rows = await this.#runtime.store.use((database) => claimDue(database, name, room, leaseTime));
    for (const row of rows) {
      const delivering: Promise<void> = this.#deliver(row, startBy)
        .catch(this.#onError)
        .finally(() => {
          this.#unrecorded.delete(delivering);
          this.#wakeSoon();
        });
      this.#unrecorded.add(delivering);
    }
  }

  async #deliver(row: DeliveryRow, startBy: number): Promise<void> {
    const memory = this.#runtime.memory.share();
    try {
      const turn = await this.#calls.run(() => this.#destination.deliver(row, startBy, memory));
      if (turn.tried) this.#adjustPace(turn.tried);
      this.#wakeSoon();
      await recordPatiently(row, turn, this.#runtime);
    } finally {
      memory.keepOnly(0);
    }
  }

  // After the rest of the convoy, and after the record that lets the next of a line go.
  #wakeSoon(): void {
    if (this.#isWakeDue) return;
    this.#isWakeDue = true;
    process.nextTick(() => {
      this.#isWakeDue = false;
      this.wake();
    });
  }

  #adjustPace({ outcome, retryAfter = 0 }: Attempt): void {
    if (outcome === 'accepted' || outcome === 'rejected') {
      this.#failures = 0;
      this.#pausedUntil = 0;
    } else if (performance.now() >= this.#pausedUntil) {
      // No longer than the first retry, which is how soon the operator wants a recovery noticed.
      const backOff = Math.min(FIRST_PAUSE * 2 ** this.#failures++, this.#destination.firstRetry);
      const pause = Math.min(Math.max(backOff, retryAfter), LONGEST_PAUSE);
      this.#pausedUntil = performance.now() + pause;
      setTimeout(() => this.wake(), pause + 2).unref();
    }
  }
}
