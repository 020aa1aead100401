import { loadConfig } from '../../shared/config/load.ts';
import { describeProblem } from '../../shared/config/problem.ts';
import { Runtime } from '../../shared/pipeline/runtime.ts';
import { createLogger } from '../../shared/telemetry/log.ts';
import { type Address, listen } from '../listen.ts';
import { publicApp } from '../sink/app.ts';
import { createSink } from '../sink/sink.ts';
import { onShutdown } from './shutdown.ts';
import type { ConfigOption } from './usage.ts';

export async function serve(options: ConfigOption & Address): Promise<void> {
  const config = await loadConfig(options.config);
  const log = createLogger();
  for (const warning of config.warnings) log.warn(describeProblem(warning));
  const runtime = new Runtime(config, log);
  const { admin } = config.settings;
  const listener = await listen(publicApp(createSink(runtime)), options);
  const adminListener =
    admin && (await listen((await import('../console/admin-app.ts')).adminApp(runtime, admin.token), admin));
  log.info({ url: listener.url, admin: adminListener?.url }, 'listening');
  onShutdown(async () => {
    await listener.close(
      Math.max(0, ...Array.from(config.targets.values(), ({ settings }) => settings.timeout)) + 5000,
    );
    await adminListener?.close();
    await runtime.close();
  });
}
