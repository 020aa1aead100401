import type { Config } from '#shared/project/config.ts';
import type { Sender } from '../target/request.ts';
import { resolveData } from './data.ts';
import { folderResolver, snapshotResolver } from './folder.ts';
import { httpResolver, targetResolver } from './http.ts';
import type { Resolver } from './resolver.ts';

/** Every URI scheme that a form may use. */
export function createResolvers(config: Config, outbound: Sender): Map<string, Resolver> {
  const targets = [...config.targets.values()];
  const resolvers = createLocalResolvers(config);
  for (const scheme of ['http', 'https']) resolvers.set(scheme, httpResolver(scheme, targets, outbound));
  for (const [scheme, source] of config.resolvers) {
    if ('target' in source) resolvers.set(scheme, targetResolver(source.target, targets, outbound));
  }
  return resolvers;
}

/** Those that need no network. */
export function createLocalResolvers({ templates, resolvers, settings }: Config): Map<string, Resolver> {
  const local = new Map<string, Resolver>([
    ['template', snapshotResolver(templates)],
    ['data', resolveData],
  ]);
  for (const [scheme, source] of resolvers) {
    if ('folder' in source) local.set(scheme, folderResolver(source.folder, settings.limits.response));
  }
  return local;
}

export function splitUri(uri: string): { scheme: string; reference: string } {
  const colon = uri.indexOf(':');
  return { scheme: uri.slice(0, Math.max(0, colon)).toLowerCase(), reference: uri.slice(colon + 1) };
}
