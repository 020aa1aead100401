import type { Config } from '../config/config.ts';
import type { ListSettings } from '../config/list-schema.ts';
import type { KeyPath } from '../config/schema-issues.ts';
import { parseHttpUrl } from '../config/target-schema.ts';
import type { Selector } from '../document/document.ts';
import { findTarget } from '../outbound/match.ts';
import type { Target } from '../outbound/target.ts';
import { fillReferences, referencesIn } from '../outbound/url-template.ts';
import type { Profile } from '../profile/profile.ts';
import { unknownName } from '../text/wording.ts';

export interface List {
  readonly name: string;
  readonly settings: ListSettings;
  readonly target: Target;
  readonly profile: Profile;
  readonly items: Selector;
}

type Report = (key: KeyPath, message: string) => undefined;

export function compileList(
  name: string,
  settings: ListSettings,
  { targets, profiles }: Pick<Config, 'targets' | 'profiles'>,
  report: Report,
): List | undefined {
  const { source, parameters, follow } = settings;
  const used = referencesIn(source);
  for (const each of used)
    if (!Object.hasOwn(parameters, each)) report(['source'], unknownName('parameter', each, Object.keys(parameters)));
  for (const each of Object.keys(parameters))
    if (!used.includes(each)) report(['parameters', each], `The source has no {${each}}.`);
  for (const each of follow) if (!targets.has(each)) report(['follow'], unknownName('target', each, targets.keys()));

  const profile =
    profiles.get(settings.profile) ?? report(['profile'], unknownName('profile', settings.profile, profiles.keys()));
  const items = profile && (profile.items ?? report(['profile'], 'The profile has no ListItemSelection.'));
  const url = /^[^/]*\/\/[^/?]*\{/.test(source) ? undefined : parseHttpUrl(fillReferences(source, () => '0'));
  const target =
    (url && findTarget(targets.values(), url, 'get')) ??
    report(['source'], 'Expected a URL inside a target that allows get, with no parameter in its host.');
  if (
    settings.public === undefined &&
    [target, ...follow.map((each) => targets.get(each))].some((each) => each?.hasCredentials)
  ) {
    report(
      [],
      "Anyone could read this list with its target's credentials. Say public: true, or public: false to keep it for forms.",
    );
  }
  return target && profile && items && { name, settings, target, profile, items };
}
