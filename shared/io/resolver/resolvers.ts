import type { Limits } from '#shared/base/settings/limits.ts';
import type { Sender } from '../target/request.ts';
import type { Targets } from '../target/target.ts';
import { resolveData } from './data.ts';
import { folderResolver, snapshotResolver } from './folder.ts';
import { httpResolver, targetResolver } from './http.ts';
import type { Resolver, ResolverSource, Resource } from './resolver.ts';

export interface ResolverNeeds {
  readonly templates: ReadonlyMap<string, Resource>;
  /** The project's own schemes. */
  readonly schemes: ReadonlyMap<string, ResolverSource>;
  readonly targets: Targets;
  readonly limits: Limits;
}

/** Every URI scheme that a form may use. */
export function createResolvers(needs: ResolverNeeds, outbound: Sender): Map<string, Resolver> {
  const targets = [...needs.targets.values()];
  const resolvers = createLocalResolvers(needs);
  for (const scheme of ['http', 'https']) resolvers.set(scheme, httpResolver(scheme, targets, outbound));
  for (const [scheme, source] of needs.schemes) {
    if ('target' in source) resolvers.set(scheme, targetResolver(source.target, targets, outbound));
  }
  return resolvers;
}

/** Those that need no network. */
export function createLocalResolvers({ templates, schemes, limits }: ResolverNeeds): Map<string, Resolver> {
  const local = new Map<string, Resolver>([
    ['template', snapshotResolver(templates)],
    ['data', resolveData],
  ]);
  for (const [scheme, source] of schemes) {
    if ('folder' in source) local.set(scheme, folderResolver(source.folder, limits.response));
  }
  return local;
}

/** Whether reading the URI asks a target. */
export function readsTarget(uri: string, schemes: ResolverNeeds['schemes']): boolean {
  const { scheme } = splitUri(uri);
  const source = schemes.get(scheme);
  return scheme === 'http' || scheme === 'https' || (source !== undefined && 'target' in source);
}

export function splitUri(uri: string): { scheme: string; reference: string } {
  const colon = uri.indexOf(':');
  return { scheme: uri.slice(0, Math.max(0, colon)).toLowerCase(), reference: uri.slice(colon + 1) };
}
