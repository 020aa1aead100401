import type { RequestListener } from 'node:http';
import { History } from '#shared/base/telemetry/history.ts';
import type { QueueReader, Recorder } from '#shared/base/telemetry/instruments.ts';
import { createScrapeable, type Scrapeable } from '#shared/base/telemetry/prometheus.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import { adminApp } from './admin-app.ts';

/** What answers on the admin listener. Its figures outlast a reload. */
export class Console {
  readonly #history = new History();
  readonly #metrics: Scrapeable;
  #app: RequestListener;

  constructor(runtime: Runtime, readQueue: QueueReader) {
    this.#metrics = createScrapeable(readQueue);
    this.#app = adminApp(runtime, this.#history, this.#metrics);
  }

  use(runtime: Runtime): void {
    this.#app = adminApp(runtime, this.#history, this.#metrics);
  }

  readonly handle: RequestListener = (request, response) => this.#app(request, response);

  readonly record: Recorder = (measurement) => {
    this.#history.record(measurement);
    this.#metrics.record(measurement);
  };
}
