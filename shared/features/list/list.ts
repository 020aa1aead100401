import { parseHttpUrl } from '#shared/base/http/syntax.ts';
import type { Report } from '#shared/base/settings/report.ts';
import { findNamed } from '#shared/base/settings/report.ts';
import { unknownName } from '#shared/base/text/wording.ts';
import type { Use } from '#shared/content/body/body.ts';
import type { Selector } from '#shared/content/document/document.ts';
import type { Profile, Profiles } from '#shared/content/profile/profile.ts';
import { profileOfValues } from '#shared/content/selection/values-profile.ts';
import { USER } from '#shared/io/identity/user.ts';
import { findTarget } from '#shared/io/target/match.ts';
import type { Target } from '#shared/io/target/target.ts';
import { fillReferences, referencesIn, untypedProblem } from '#shared/io/target/url-template.ts';
import type { AdmitNeeds } from '#shared/sending/admit/admit.ts';
import type { Question } from './question.ts';
import type { ListSettings } from './schema.ts';

const CREDENTIAL = /authorization|cookie|key|token|secret/i;

/** A URL with parameters, and the profile that reads what is there. */
export interface ListSource {
  readonly name: string;
  readonly settings: ListSettings;
  readonly target: Target;
  readonly profile: Profile;
}

export interface List extends ListSource {
  readonly items: Selector;
  /** Absent where a plain GET asks for it. */
  readonly question?: Question;
  /** For `paging: { next }`. */
  readonly next?: Selector;
}

/** By name. */
export type Lists = ReadonlyMap<string, List>;

export function compileList(
  name: string,
  settings: ListSettings,
  project: AdmitNeeds,
  report: Report,
  question?: Question,
): List | undefined {
  const source = compileSource(name, settings, project, report, question);
  if (source === undefined) return undefined;
  const { items, format, namespaces } = source.profile;
  if (items === undefined) {
    report(['profile'], 'The profile has no ListItemSelection.');
    return undefined;
  }
  const { paging } = settings;
  if (typeof paging !== 'object' || !('next' in paging)) return { ...source, items, question };
  const next = { expression: paging.next, namespaces };
  const problem = settings.profile === undefined ? undefined : format.checkSelector(next);
  if (problem !== undefined) report(['paging', 'next'], problem);
  return { ...source, items, question, next };
}

export function compileSource(
  name: string,
  settings: ListSettings,
  { targets, profiles }: AdmitNeeds,
  report: Report,
  question?: Question,
): ListSource | undefined {
  const { source, method, follow, access } = settings;
  checkParameters(settings, question?.uses ?? [], report);
  const followed = follow.map((each) => findNamed(targets, 'target', each, ['follow'], report));
  const profile = profileOf(settings, profiles, report);
  const url = /^[^/]*\/\/[^/?]*\{/.test(source) ? undefined : parseHttpUrl(fillReferences(source, () => '0'));
  const target = url && findTarget(targets.values(), url, method);
  if (target === undefined)
    report(['source'], `Expected a URL inside a target that allows ${method}, with no parameter in its host.`);
  const untyped = untypedProblem(source, target);
  if (untyped !== undefined) report(['source'], untyped);
  const hasCredentials =
    [target, ...followed].some((each) => each?.hasCredentials) ||
    Object.keys(settings.headers).some((header) => CREDENTIAL.test(header));
  if (settings.public === undefined && access === undefined && hasCredentials) {
    report(
      [],
      "Anyone could read this list with its target's credentials. Give access, say public: true, or public: false to keep it for forms.",
    );
  }
  return target && profile && { name, settings, target, profile };
}

function checkParameters(
  { source, parameters, access }: ListSettings,
  asked: readonly Pick<Use, 'key' | 'name'>[],
  report: Report,
): void {
  const uses = [...referencesIn(source).map((name) => ({ key: ['source'], name })), ...asked];
  for (const { key, name } of uses) {
    if (!name.startsWith(USER) && !Object.hasOwn(parameters, name))
      report(key, unknownName('parameter', name, Object.keys(parameters)));
    if (name.startsWith(USER) && !access) report(key, `${name} needs a signed-in user, so give access.`);
  }
  for (const name of Object.keys(parameters))
    if (!uses.some((use) => use.name === name)) report(['parameters', name], `The source has no {${name}}.`);
}

function profileOf(
  { profile, items, values, namespaces, paging }: ListSettings,
  profiles: Profiles,
  report: Report,
): Profile | undefined {
  if (profile !== undefined && items === undefined && values === undefined)
    return findNamed(profiles, 'profile', profile, ['profile'], report);
  if (profile === undefined && items !== undefined && values !== undefined) {
    const next = typeof paging === 'object' && 'next' in paging ? paging.next : undefined;
    return profileOfValues(
      { items, values, namespaces },
      report,
      next === undefined ? [] : [[['paging', 'next'], next]],
    );
  }
  report([], 'Give either items and values, or a profile.');
  return undefined;
}
