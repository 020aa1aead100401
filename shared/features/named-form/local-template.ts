import type { ResolverNeeds } from '#shared/io/resolver/resolvers.ts';
import { createLocalResolvers, readsTarget } from '#shared/io/resolver/resolvers.ts';
import type { AdmitNeeds } from '#shared/sending/admit/admit.ts';
import { PostBudget } from '#shared/sending/build/post-budget.ts';
import { UriReader } from '#shared/sending/build/uri-reader.ts';

export interface LocalProject extends AdmitNeeds, ResolverNeeds {}

/** Whether reading the URI would take the network. */
export function isRemote(uri: string, { schemes }: LocalProject): boolean {
  return uri === 'self' || readsTarget(uri, schemes);
}

/** Undefined if it is remote, or cannot be read. A build from samples reports the latter. */
export async function readLocal(uri: string, project: LocalProject): Promise<string | undefined> {
  if (isRemote(uri, project)) return undefined;
  const reader = new UriReader(createLocalResolvers(project), {}, new PostBudget(project.limits));
  return reader.text(uri, true, 'The template').catch(() => undefined);
}
