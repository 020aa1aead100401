import { setFlagsFromString } from 'node:v8';
import { createLogger } from '#shared/base/telemetry/log.ts';
import { loadConfig } from '#shared/project/load.ts';
import type { Address } from '../listen.ts';
import { Service } from '../service.ts';
import { onShutdown } from './shutdown.ts';
import type { ConfigOption } from './usage.ts';

interface Options extends ConfigOption, Address {
  readonly watch?: boolean;
  readonly courier: boolean;
  readonly workers?: number;
}

const V8_FLAGS = [
  // V8 would let the heap grow to four times what is live before it collects, which is 60 MB more for little speed.
  '--heap-growing-percent=30',
  // After a burst of posts that wait for their target, V8 takes what they allocate for long-lived from then on. Each
  // later post then stays in memory until a full collection, which costs a seventh more CPU time.
  '--no-allocation-site-pretenuring',
];

export async function serve(options: Options): Promise<void> {
  for (const flag of V8_FLAGS) setFlagsFromString(flag);
  if (options.workers !== undefined && options.workers > 1) return serveWithWorkers(options, options.workers);
  const config = await loadConfig(options.config);
  const log = createLogger();
  const service = await Service.start(config, { address: options, courier: options.courier }, log);
  // Ctrl+C comes from a person, whom no load balancer stands in front of.
  onShutdown((signal) => service.stop(signal === 'SIGTERM'));
  if (options.watch)
    void (await import('./watch.ts')).watchProject(options.config, config, log, (next) => service.reload(next));
  log.info({ url: service.url, admin: service.adminUrl }, 'listening');
}

// A worker runs this same command line.
async function serveWithWorkers(options: Options, count: number): Promise<void> {
  if ((await import('node:cluster')).default.isWorker) {
    const worker = await (await import('../cluster/worker.ts')).startWorker(options.config, options, count);
    return onShutdown((signal) => worker.stop(signal === 'SIGTERM'));
  }
  const log = createLogger();
  const service = await Service.start(await loadConfig(options.config), { courier: options.courier }, log);
  const workers = new (await import('../cluster/primary.ts')).Workers(service, log);
  onShutdown((signal) => service.stop(false, workers.stop(signal)));
  log.info({ url: await workers.start(count), admin: service.adminUrl, workers: count }, 'listening');
}
