import { setTimeout as sleep } from 'node:timers/promises';
import { SinkError } from '#shared/base/result/errors.ts';
import { describeFailure } from '#shared/base/telemetry/log.ts';
import { logHalfDone } from '#shared/features/flow/half-done/summary.ts';
import { purge, reseal } from '#shared/io/store/upkeep.ts';
import type { Target } from '#shared/io/target/target.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import { Lane } from './lane.ts';

const POLL_INTERVAL = 500;
const UPKEEP_INTERVAL = 60_000;
const FAILURE_LOG_INTERVAL = 10_000;

/** Sends queued deliveries, and keeps the store tidy. Any number of them may share a store. */
export class Courier {
  readonly #runtime: Runtime;
  readonly #lanes: ReadonlyMap<Target, Lane>;
  readonly #stopping = new AbortController();
  readonly #running: Promise<unknown>;
  #lastLogged = Number.NEGATIVE_INFINITY;

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    const { targets, settings } = runtime.config;
    // Every target, since one that is synchronous now may have deliveries from before.
    this.#lanes = new Map(
      Array.from(targets.values(), (target) => [target, new Lane(target, runtime, (error) => this.#logFailure(error))]),
    );
    runtime.queueEvents.on('queued', (target) => this.#lanes.get(target)?.wake());
    const upkeepInterval = Math.max(POLL_INTERVAL, Math.min(UPKEEP_INTERVAL, settings.retention.delivered));
    this.#running = Promise.all([
      this.#every(POLL_INTERVAL, () => this.#poll()),
      this.#every(POLL_INTERVAL, () => logHalfDone(runtime)),
      this.#every(upkeepInterval, () => this.#upkeep()),
    ]);
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await Promise.all([this.#running, ...Array.from(this.#lanes.values(), (lane) => lane.stop())]);
  }

  async #every(interval: number, work: () => Promise<void>): Promise<void> {
    const { signal } = this.#stopping;
    while (!signal.aborted) {
      // A project that has never needed its store does not get one for the courier's sake.
      if (this.#runtime.store.exists()) await work().catch((error: unknown) => this.#logFailure(error));
      await sleep(interval, undefined, { signal, ref: false }).catch(() => undefined);
    }
  }

  async #poll(): Promise<void> {
    for (const lane of this.#lanes.values()) {
      await lane.recoverAbandoned();
      lane.wake();
    }
  }

  async #upkeep(): Promise<void> {
    const { store, keyring, config, log, queueAlignment } = this.#runtime;
    await queueAlignment.refresh();
    await store.use((database) => purge(database, config.settings.retention.delivered));
    const count = await store.use((database) => reseal(database, keyring.keys('store')));
    if (count > 0) log.info({ count }, 'records sealed under the newest secret');
  }

  #logFailure(error: unknown): void {
    if (performance.now() - this.#lastLogged < FAILURE_LOG_INTERVAL) return;
    this.#lastLogged = performance.now();
    this.#runtime.log.error(
      error instanceof SinkError ? { reason: error.details.reason } : { failure: describeFailure(error) },
      'courier failed',
    );
  }
}
