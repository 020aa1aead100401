import { loadConfig } from '../../shared/config/load.ts';
import { createLogger } from '../../shared/telemetry/log.ts';
import type { Address } from '../listen.ts';
import { Service } from '../service.ts';
import { onShutdown } from './shutdown.ts';
import type { ConfigOption } from './usage.ts';

interface Options extends ConfigOption, Address {
  readonly watch?: boolean;
  readonly courier: boolean;
}

export async function serve(options: Options): Promise<void> {
  const config = await loadConfig(options.config);
  const log = createLogger();
  const service = await Service.start(config, { address: options, courier: options.courier }, log);
  // Ctrl+C comes from a person, whom no load balancer stands in front of.
  onShutdown((signal) => service.stop(signal === 'SIGTERM'));
  if (options.watch)
    void (await import('./watch.ts')).watchProject(options.config, config, log, (next) => service.reload(next));
  log.info({ url: service.url, admin: service.adminUrl }, 'listening');
}
