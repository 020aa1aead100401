import { badParameter, SinkError } from '#shared/base/result/errors.ts';
import { didYouMean, quote, unknownName } from '#shared/base/text/wording.ts';
import type { Selector } from '#shared/content/document/document.ts';
import type { Attribute, Profile, Profiles } from '#shared/content/profile/profile.ts';
import { type ResolverNeeds, readsTarget } from '#shared/io/resolver/resolvers.ts';
import { findTarget } from '#shared/io/target/match.ts';
import { type Target, type Targets, takesUnsigned } from '#shared/io/target/target.ts';
import type { Operation, Submission } from '../submission/submission.ts';

/** An operation, with what its attribute's name stands for. */
export interface BoundOperation extends Operation {
  readonly profile: Profile;
  readonly definition: Attribute;
  readonly selector: Selector;
}

/** A submission that policy allows, with every name in it looked up. */
export interface Plan {
  readonly submission: Submission;
  readonly target: Target;
  readonly profileIn?: Profile;
  readonly profileOut?: Profile;
  readonly edits: readonly BoundOperation[];
  readonly reads: readonly BoundOperation[];
  /** Whether its template may be the very record that it writes. One record has many URIs, so any read counts. */
  readonly editsRecord: boolean;
}

export interface AdmitNeeds extends Pick<ResolverNeeds, 'schemes'> {
  readonly targets: Targets;
  readonly profiles: Profiles;
}

export function admit(submission: Submission, { targets, profiles, schemes }: AdmitNeeds): Plan {
  const { url, method, trusted, operations } = submission;
  const named = submission.target;
  const target = findTarget(named ? [named, ...targets.values()] : targets.values(), url, method);
  if (named !== undefined && target !== named)
    throw new SinkError('target_not_allowed', "The form's path leads into another target.");
  if (target === undefined)
    throw new SinkError('target_not_allowed', `ddc.uri.target is not inside a target that allows ${method}.`);
  if (!trusted && !takesUnsigned(target))
    throw new SinkError('signature_required', 'Only a signed form may post to this target.');

  const profileIn = findProfile(submission.profileIn, profiles);
  const profileOut = findProfile(submission.profileOut, profiles);
  const edits = operations.filter(({ action }) => action !== 'get').map((operation) => bind(operation, profileIn));
  const reads = operations.filter(({ action }) => action === 'get').map((operation) => bind(operation, profileOut));
  if (edits.length > 0 && submission.template === undefined)
    throw badParameter('ddc.uri.template is missing, so there is no document to edit.');
  if (trusted) edits.forEach(refuseVisitorsMarkup);
  const { template = '' } = submission;
  // A POST mostly makes a new record, from a blank one that it reads elsewhere.
  const editsRecord = readsTarget(template, schemes) && (method !== 'post' || URL.parse(template)?.href === url.href);
  return { submission, target, profileIn, profileOut, edits, reads, editsRecord };
}

/** Whether the operation's values, once filled into their template, are parsed and not taken as text. */
export function takesMarkup({ action, definition }: BoundOperation): boolean {
  return action.startsWith('add') || (action === 'set' && definition.type === 'XML');
}

export function findProfile(name: string | undefined, profiles: Profiles): Profile | undefined {
  if (name === undefined) return undefined;
  if (profiles.has(name)) return profiles.get(name);
  throw new SinkError('unknown_profile', unknownName('profile', name, profiles.keys()));
}

export function bind(operation: Operation, profile: Profile | undefined): BoundOperation {
  const { action, attribute } = operation;
  if (profile === undefined)
    throw badParameter(`ddc.profile.in is missing, which ${action} on ${quote(attribute)} needs.`);
  const definition = profile.attributes.get(attribute);
  if (definition === undefined) {
    const hint = didYouMean(attribute, profile.attributes.keys());
    throw new SinkError(
      'unknown_attribute',
      `The profile ${quote(profile.name)} has no attribute ${quote(attribute)}.${hint}`,
    );
  }
  const { source } = definition;
  // The spread stands last. First, it would give every such object a hidden class of its own, which only a full GC frees.
  if (source.kind === 'selected') return { profile, definition, selector: source.selector, ...operation };
  throw new SinkError(
    'unknown_attribute',
    `The attribute ${quote(attribute)} is ${source.kind}. An operation needs a plain ItemAttribute.`,
  );
}

export function refuseVisitorsMarkup(operation: BoundOperation): void {
  if (!takesMarkup(operation) || operation.template !== undefined || operation.pinned) return;
  throw badParameter(
    `${operation.field} would let a visitor write ${operation.profile.format.name}. Give the operation a template, or fix the value.`,
  );
}
