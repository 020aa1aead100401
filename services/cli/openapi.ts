import { loadConfig } from '#shared/project/load.ts';
import { describeApi } from '../sink/openapi/openapi.ts';
import type { ConfigOption } from './usage.ts';

export async function openapi(options: ConfigOption): Promise<void> {
  console.log(JSON.stringify(describeApi(await loadConfig(options.config)), null, 2));
}
