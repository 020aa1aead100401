import { messageOf } from '#shared/base/result/errors.ts';
import type { YamlFile } from '#shared/base/settings/yaml-file.ts';
import { unknownName } from '#shared/base/text/wording.ts';
import { USER } from '#shared/io/identity/user.ts';
import { stubReferences } from '#shared/io/target/url-template.ts';
import type { FormSettings } from '../form/schema.ts';
import type { Lists } from '../list/list.ts';
import { sourceUrl } from '../list/source.ts';
import { unknownScript } from '../script/load.ts';
import type { Scripts } from '../script/sandbox/messages.ts';
import { attributesOf, sourcesOf } from './option-sources.ts';

export function checkOptionSources(
  file: YamlFile,
  settings: FormSettings,
  { lists, scripts }: { readonly lists: Lists; readonly scripts: Scripts },
): void {
  for (const [field, source] of sourcesOf(settings)) {
    const report = (message: string): void =>
      file.report(
        ['fields', ...field.split('[].').flatMap((name, depth) => (depth > 0 ? ['fields', name] : name)), 'options'],
        message,
      );
    if ('script' in source) {
      const problem = unknownScript(source.script, scripts);
      if (problem !== undefined) report(problem);
      continue;
    }
    const list = lists.get(source.list);
    if (list === undefined) {
      report(unknownName('list', source.list, lists.keys()));
      continue;
    }
    if (list.settings.access && !settings.access)
      report('The list needs a signed-in user, so give the form access too.');
    const { attributes } = list.profile;
    for (const name of attributesOf(source))
      if (!attributes.has(name)) report(unknownName('attribute', name, attributes.keys()));
    const declared = Object.keys(list.settings.parameters);
    for (const name of Object.keys(source.parameters))
      if (!declared.includes(name)) report(unknownName('parameter', name, declared));
    // A claim's value is not known yet, and nor is whether it fits its type.
    const withoutClaims = stubReferences(list.settings.source, USER, '0');
    try {
      sourceUrl({ ...list.settings, source: withoutClaims }, new Map(Object.entries(source.parameters)));
    } catch (error) {
      report(messageOf(error));
    }
  }
}
