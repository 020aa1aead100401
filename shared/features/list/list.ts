import { parseHttpUrl } from '#shared/base/http/syntax.ts';
import type { Report } from '#shared/base/settings/report.ts';
import { findNamed } from '#shared/base/settings/report.ts';
import { unknownName } from '#shared/base/text/wording.ts';
import type { Selector } from '#shared/content/document/document.ts';
import type { Profile } from '#shared/content/profile/profile.ts';
import { USER } from '#shared/io/identity/user.ts';
import { findTarget } from '#shared/io/target/match.ts';
import type { Target } from '#shared/io/target/target.ts';
import { fillReferences, referencesIn, untypedProblem } from '#shared/io/target/url-template.ts';
import type { AdmitNeeds } from '#shared/sending/admit/admit.ts';
import type { ListSettings } from './schema.ts';

export interface List {
  readonly name: string;
  readonly settings: ListSettings;
  readonly target: Target;
  readonly profile: Profile;
  readonly items: Selector;
}

/** By name. */
export type Lists = ReadonlyMap<string, List>;

export function compileList(
  name: string,
  settings: ListSettings,
  project: AdmitNeeds,
  report: Report,
): List | undefined {
  const source = compileSource(name, settings, project, report);
  const profile = project.profiles.get(settings.profile);
  const items = profile?.items;
  if (profile && items === undefined) report(['profile'], 'The profile has no ListItemSelection.');
  return source && items && { ...source, items };
}

/** A URL with parameters, and the profile that reads what is there. */
export function compileSource(
  name: string,
  settings: ListSettings,
  { targets, profiles }: AdmitNeeds,
  report: Report,
): Omit<List, 'items'> | undefined {
  const { source, parameters, follow, access } = settings;
  const used = referencesIn(source);
  for (const each of used) {
    if (!each.startsWith(USER) && !Object.hasOwn(parameters, each))
      report(['source'], unknownName('parameter', each, Object.keys(parameters)));
    if (each.startsWith(USER) && !access) report(['source'], `${each} needs a signed-in user, so give access.`);
  }
  for (const each of Object.keys(parameters))
    if (!used.includes(each)) report(['parameters', each], `The source has no {${each}}.`);
  const followed = follow.map((each) => findNamed(targets, 'target', each, ['follow'], report));

  const profile = findNamed(profiles, 'profile', settings.profile, ['profile'], report);
  const url = /^[^/]*\/\/[^/?]*\{/.test(source) ? undefined : parseHttpUrl(fillReferences(source, () => '0'));
  const target = url && findTarget(targets.values(), url, 'get');
  if (target === undefined)
    report(['source'], 'Expected a URL inside a target that allows get, with no parameter in its host.');
  const untyped = untypedProblem(source, target);
  if (untyped !== undefined) report(['source'], untyped);
  if (
    settings.public === undefined &&
    access === undefined &&
    [target, ...followed].some((each) => each?.hasCredentials)
  ) {
    report(
      [],
      "Anyone could read this list with its target's credentials. Give access, say public: true, or public: false to keep it for forms.",
    );
  }
  return target && profile && { name, settings, target, profile };
}
