import type { RequestListener } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { Config } from '../shared/config/config.ts';
import { describeProblem } from '../shared/config/problem.ts';
import { Runtime } from '../shared/pipeline/runtime.ts';
import { Courier } from './courier/courier.ts';
import { type Address, type Listener, listen } from './listen.ts';
import { publicApp } from './sink/app.ts';
import { createSink } from './sink/sink.ts';

const DRAIN_MARGIN_MILLISECONDS = 5000;

/** Everything that is made from one configuration. */
interface Generation {
  readonly runtime: Runtime;
  readonly app: RequestListener;
  readonly courier?: Courier;
  readonly admin?: RequestListener;
}

/** What this process does, besides the admin listener. */
interface Duties {
  /** Where the public routes listen, if they do. */
  readonly address?: Address;
  readonly courier: boolean;
}

/** The listeners, and the configuration that answers on them. */
export class Service {
  readonly #log: Logger;
  readonly #duties: Duties;
  #current: Generation;
  #public: Listener | undefined;
  #admin: Listener | undefined;

  private constructor(first: Generation, duties: Duties, log: Logger) {
    this.#duties = duties;
    this.#current = first;
    this.#log = log;
  }

  static async start(config: Config, duties: Duties, log: Logger): Promise<Service> {
    const { address } = duties;
    const service = new Service(await generate(config, duties, log), duties, log);
    const { admin } = config.settings;
    service.#public =
      address && (await listen((request, response) => service.#current.app(request, response), address));
    service.#admin =
      admin &&
      (await listen(
        (request, response) =>
          service.#current.admin ? service.#current.admin(request, response) : response.destroy(),
        admin,
      ));
    return service;
  }

  get url(): string | undefined {
    return this.#public?.url;
  }

  get adminUrl(): string | undefined {
    return this.#admin?.url;
  }

  /** New requests get the new configuration. Those in progress finish under the old one. */
  async reload(config: Config): Promise<void> {
    const { runtime, courier } = this.#current;
    this.#current = await generate(config, this.#duties, this.#log);
    void Promise.all([courier?.stop(), sleep(drainTime(runtime.config), undefined, { ref: false })]).then(() =>
      runtime.close(),
    );
  }

  async stop(): Promise<void> {
    const { runtime, courier } = this.#current;
    await Promise.all([this.#public?.close(drainTime(runtime.config)), courier?.stop()]);
    await this.#admin?.close();
    await runtime.close();
  }
}

async function generate(config: Config, duties: Duties, log: Logger): Promise<Generation> {
  for (const warning of config.warnings) log.warn(describeProblem(warning));
  const runtime = new Runtime(config, log);
  const { admin } = config.settings;
  return {
    runtime,
    app: publicApp(createSink(runtime)),
    admin: admin && (await import('./console/admin-app.ts')).adminApp(runtime, admin.token),
    courier: duties.courier ? new Courier(runtime) : undefined,
  };
}

function drainTime({ targets }: Config): number {
  return Math.max(0, ...Array.from(targets.values(), ({ settings }) => settings.timeout)) + DRAIN_MARGIN_MILLISECONDS;
}
