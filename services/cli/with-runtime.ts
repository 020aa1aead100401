import type { Logger } from 'pino';
import { silentLogger } from '#shared/base/telemetry/log.ts';
import { loadConfig } from '#shared/project/load.ts';
import { Runtime } from '#shared/project/runtime.ts';
import type { ConfigOption } from './usage.ts';
/** For a command that acts on the store. */
export async function withRuntime(
  { config }: ConfigOption,
  work: (runtime: Runtime) => Promise<void>,
  log: Logger = silentLogger(),
): Promise<void> {
  const runtime = new Runtime(await loadConfig(config), log);
  await work(runtime).finally(() => runtime.close());
}
