import { createLogger } from '#shared/base/telemetry/log.ts';
import { loadConfig } from '#shared/project/load.ts';
import type { Address } from '../listen.ts';
import { Service } from '../service.ts';
import { onShutdown } from './shutdown.ts';
import { tuneV8 } from './tune-v8.ts';
import type { ConfigOption } from './usage.ts';

interface Options extends ConfigOption, Address {
  readonly watch?: boolean;
  readonly courier: boolean;
  readonly workers?: number;
}

export async function serve(options: Options): Promise<void> {
  tuneV8();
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
