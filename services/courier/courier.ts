import { setTimeout as sleep } from 'node:timers/promises';
import { SinkError } from '#shared/base/result/errors.ts';
import { describeFailure } from '#shared/base/telemetry/log.ts';
import { logHalfDone } from '#shared/features/flow/half-done/summary.ts';
import { purgeSubmissions } from '#shared/features/inbox/delete.ts';
import { resealSubmissions } from '#shared/features/inbox/reseal.ts';
import { purge, reseal } from '#shared/io/store/upkeep.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import { destinationsOf } from './destination.ts';
import { Lane } from './lane.ts';

const POLL_INTERVAL = 500;
const UPKEEP_INTERVAL = 60_000;
const FAILURE_LOG_INTERVAL = 10_000;

/** Sends queued deliveries, and keeps the store tidy. Any number of them may share a store. */
export class Courier {
  readonly #runtime: Runtime;
  readonly #lanes: ReadonlyMap<string, Lane>;
  readonly #stopping = new AbortController();
  readonly #running: Promise<unknown>;
  #lastLogged = Number.NEGATIVE_INFINITY;

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    const { settings } = runtime.config;
    this.#lanes = new Map(
      destinationsOf(runtime).map((each) => [each.name, new Lane(each, runtime, (error) => this.#logFailure(error))]),
    );
    runtime.queueEvents.on('queued', (target) => this.#lanes.get(target)?.wake());
    const keepTimes = [...runtime.forms.values()].flatMap((form) => form.settings.keep ?? []);
    const upkeepInterval = Math.max(
      POLL_INTERVAL,
      Math.min(UPKEEP_INTERVAL, settings.retention.delivered, ...keepTimes),
    );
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
    const expired = await store.use(purgeSubmissions);
    if (expired > 0) log.info({ count: expired }, 'submissions deleted at the end of their time');
    const count =
      (await store.use((database) => reseal(database, keyring.keys('store')))) +
      (await resealSubmissions(this.#runtime));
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
