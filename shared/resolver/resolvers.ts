import type { Config } from '../config/config.ts';
import type { Outbound } from '../outbound/outbound.ts';
import { resolveData } from './data.ts';
import { folderResolver, snapshotResolver } from './folder.ts';
import { httpResolver, targetResolver } from './http.ts';
import type { Resolver } from './resolver.ts';

/** Every URI scheme that a form may use. */
export function createResolvers(config: Config, outbound: Outbound): Map<string, Resolver> {
  const targets = [...config.targets.values()];
  const resolvers = new Map<string, Resolver>([
    ['template', snapshotResolver(config.templates)],
    ['data', resolveData],
    ['http', httpResolver('http', targets, outbound)],
    ['https', httpResolver('https', targets, outbound)],
  ]);
  for (const [scheme, source] of config.resolvers) {
    const { response } = config.settings.limits;
    resolvers.set(
      scheme,
      'folder' in source ? folderResolver(source.folder, response) : targetResolver(source.target, targets, outbound),
    );
  }
  return resolvers;
}

export function splitUri(uri: string): { scheme: string; reference: string } {
  const colon = uri.indexOf(':');
  return { scheme: uri.slice(0, Math.max(0, colon)).toLowerCase(), reference: uri.slice(colon + 1) };
}
