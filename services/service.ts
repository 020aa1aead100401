import type { RequestListener } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { describeProblem } from '#shared/base/settings/problem.ts';
import type { QueueReader, Recorder } from '#shared/base/telemetry/instruments.ts';
import { startTelemetry, type Telemetry } from '#shared/base/telemetry/start.ts';
import { readBacklog } from '#shared/project/backlog.ts';
import type { Config } from '#shared/project/config.ts';
import { Runtime } from '#shared/project/runtime.ts';
import type { Console } from './console/console.ts';
import { Courier } from './courier/courier.ts';
import { type Address, type Listener, listen } from './listen.ts';
import { publicApp } from './sink/app.ts';
import type { RateLimit } from './sink/guards/rate.ts';
import { MESSAGE_CLASSES, withMessageClasses } from './sink/message-classes.ts';
import { createSink, type Sink } from './sink/sink.ts';

const DRAIN_MARGIN_MILLISECONDS = 5000;

/** What this process does, besides the admin listener. */
interface ServiceOptions {
  /** Where the public routes listen, if they do. */
  readonly address?: Address;
  /** What answers there. */
  readonly app?: (sink: Sink) => RequestListener;
  readonly courier: boolean;
  /** For a worker, whose primary has the admin listener, the metrics and the rate limit. */
  readonly primary?: { readonly limitRate?: RateLimit };
}

/** Everything that is made from one configuration. */
interface Generation {
  readonly sink: Sink;
  readonly app: RequestListener;
  readonly courier?: Courier;
}

/** The listeners, and the configuration that answers on them. */
export class Service {
  readonly #log: Logger;
  readonly #options: ServiceOptions;
  readonly #recorders: Recorder[] = [];
  #current: Generation;
  #telemetry: Telemetry | undefined;
  #console: Console | undefined;
  #public: Listener | undefined;
  #admin: Listener | undefined;

  private constructor(config: Config, options: ServiceOptions, log: Logger) {
    this.#options = options;
    this.#log = log;
    this.#current = this.#generate(config);
  }

  static async start(config: Config, options: ServiceOptions, log: Logger): Promise<Service> {
    const telemetry = await startTelemetry();
    const service = new Service(config, options, log);
    await service.#open(telemetry);
    return service;
  }

  get url(): string | undefined {
    return this.#public?.url;
  }

  get sink(): Sink {
    return this.#current.sink;
  }

  get exportsTelemetry(): boolean {
    return this.#telemetry !== undefined;
  }

  get adminUrl(): string | undefined {
    return this.#admin?.url;
  }

  /** New requests get the new configuration. Those in progress finish under the old one. */
  reload(config: Config): void {
    const { sink, courier } = this.#current;
    this.#current = this.#generate(config);
    this.#console?.use(this.#current.sink.runtime);
    void Promise.all([courier?.stop(), sleep(drainTime(sink.runtime.config), undefined, { ref: false })]).then(() =>
      sink.runtime.close(),
    );
  }

  /** With `pause`, it first fails readiness and goes on serving, while load balancers stop sending to it. */
  async stop(pause: boolean, workers?: Promise<void>): Promise<void> {
    const { sink, courier } = this.#current;
    const { config } = sink.runtime;
    sink.draining = true;
    const courierStopped = courier?.stop();
    if (pause && this.#public) await sleep(config.settings.shutdown.pause);
    const deadline = performance.now() + drainTime(config);
    await this.#public?.close(drainTime(config));
    // A post whose visitor has left is still being sent.
    while (!sink.gate.isIdle && performance.now() < deadline) await sleep(50);
    await Promise.all([courierStopped, workers]);
    await this.#admin?.close();
    // The last export of metrics reads the queue, so the store closes after it.
    await this.#telemetry?.flush();
    await sink.runtime.close();
  }

  async #open(telemetry: Telemetry | undefined): Promise<void> {
    const { runtime } = this.#current.sink;
    const { admin } = runtime.config.settings;
    const { address, primary } = this.#options;
    const queue: QueueReader = () => readBacklog(this.#current.sink.runtime);
    this.#telemetry = telemetry;
    if (telemetry && !primary) this.#recorders.push(telemetry.recorder(queue));
    if (admin && !primary) {
      const console = new (await import('./console/console.ts')).Console(runtime, queue);
      this.#console = console;
      this.#recorders.push(console.record);
      this.#admin = await listen(console.handle, admin);
    }
    this.#public = address && (await listen(this.#handle, address, MESSAGE_CLASSES));
  }

  readonly #handle: RequestListener = (request, response) => {
    const { sink, app } = this.#current;
    // A client that keeps its connection alive would otherwise stay until it is cut off.
    if (sink.draining) response.setHeader('Connection', 'close');
    app(request, response);
  };

  #generate(config: Config): Generation {
    for (const warning of config.warnings) this.#log.warn(describeProblem(warning));
    const runtime = new Runtime(config, this.#log);
    runtime.measurements.on('measured', (measurement) => {
      for (const record of this.#recorders) record(measurement);
    });
    const sink = createSink(runtime, this.#options.primary?.limitRate);
    const { app = (own: Sink) => withMessageClasses(publicApp(own)), courier } = this.#options;
    return { sink, app: app(sink), courier: courier ? new Courier(runtime) : undefined };
  }
}

// One post may read its template from a target, and then write to it.
function drainTime({ targets, settings }: Config): number {
  return (
    settings.shutdown.drain ??
    2 * Math.max(0, ...Array.from(targets.values(), (target) => target.settings.timeout)) + DRAIN_MARGIN_MILLISECONDS
  );
}
