import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as z from 'zod';
import { messageOf } from '#shared/base/result/errors.ts';
import type { Report } from '#shared/base/settings/report.ts';
import { didYouMean } from '#shared/base/text/wording.ts';
import type { Adapter, AdapterFactory } from '../target/adapter.ts';
import type { TargetSettings } from '../target/schema.ts';

const BUILT_IN = new Map<string, () => Promise<{ readonly default: AdapterFactory }>>([
  ['standard-webhooks', () => import('./standard-webhooks.ts')],
  ['jwe', () => import('./jwe.ts')],
]);

/** Each result makes an adapter. One is made here and dropped, so that wrong options are found at once. */
export async function loadAdapters(
  { adapters }: TargetSettings,
  folder: string,
  report: Report,
): Promise<(() => Adapter)[]> {
  const makers: (() => Adapter)[] = [];
  for (const [index, { use, options }] of adapters.entries()) {
    try {
      const factory = await importFactory(use, folder);
      const make = (): Adapter => factory(options, { folder });
      const adapter = make();
      if (!(adapter?.encode ?? adapter?.headers ?? adapter?.decode))
        throw new Error('An adapter is an object with encode, headers or decode.');
      makers.push(make);
    } catch (error) {
      const [issue] = error instanceof z.ZodError ? error.issues : [];
      report(['adapters', index, ...(issue ? ['options', ...issue.path] : [])], issue?.message ?? messageOf(error));
    }
  }
  return makers;
}

async function importFactory(use: string, folder: string): Promise<AdapterFactory> {
  const builtIn = BUILT_IN.get(use);
  if (builtIn) return (await builtIn()).default;
  if (!/\.[cm]?js$/.test(use))
    throw new Error(
      `Expected ${[...BUILT_IN.keys()].join(', ')}, or the path of a module.${didYouMean(use, BUILT_IN.keys())}`,
    );
  const module: { readonly default?: AdapterFactory } = await import(pathToFileURL(resolve(folder, use)).href);
  if (typeof module.default !== 'function')
    throw new Error("The module's default export must be a function that makes the adapter.");
  return module.default;
}
