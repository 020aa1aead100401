import type { KeyPath } from '#shared/base/settings/report.ts';
import type { ResolverNeeds } from '#shared/io/resolver/resolvers.ts';
import { createLocalResolvers, readsTarget } from '#shared/io/resolver/resolvers.ts';
import type { AdmitNeeds } from '#shared/sending/admit/admit.ts';
import { PostBudget } from '#shared/sending/build/post-budget.ts';
import { UriReader } from '#shared/sending/build/uri-reader.ts';
import type { FormRequest } from '../request/request.ts';
import type { NamedForm } from './named-form.ts';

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

/** Each write of a form, with its key in the file. */
export function requestsOf({ request, steps }: NamedForm): { at: KeyPath; request: FormRequest; forEach?: string }[] {
  if (request) return [{ at: [], request }];
  return steps.flatMap(({ send, undo, forEach }, index) => [
    ...(send ? [{ at: ['steps', index, 'send'], request: send, forEach }] : []),
    ...(undo?.send ? [{ at: ['steps', index, 'undo', 'send'], request: undo.send, forEach }] : []),
  ]);
}
