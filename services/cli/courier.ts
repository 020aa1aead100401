import { createLogger } from '#shared/base/telemetry/log.ts';
import { loadConfig } from '#shared/project/load.ts';
import { Service } from '../service.ts';
import { onShutdown } from './shutdown.ts';
import type { ConfigOption } from './usage.ts';

export async function courier(options: ConfigOption): Promise<void> {
  const log = createLogger();
  const service = await Service.start(await loadConfig(options.config), { courier: true }, log);
  onShutdown(() => service.stop(false));
  // The courier's own timers do not keep a process alive, since it may be a guest in one.
  setInterval(() => undefined, 3_600_000);
  log.info({ admin: service.adminUrl }, 'courier running');
}
