import type { Config } from '../config/config.ts';
import type { YamlFile } from '../config/yaml-file.ts';
import { USER } from '../identity/user.ts';
import { readList } from '../list/read-list.ts';
import { sourceUrl } from '../list/source.ts';
import type { Visitor } from '../outbound/request.ts';
import type { Runtime } from '../pipeline/runtime.ts';
import type { Item } from '../profile/provider.ts';
import { messageOf } from '../protocol/errors.ts';
import type { Occasion } from '../script/api/call.ts';
import { unknownScript } from '../script/load.ts';
import { newRun, runScript } from '../script/run-script.ts';
import { unknownName } from '../text/wording.ts';
import type { OptionDescription } from '../validation/description.ts';
import type { FieldRules } from '../validation/rules.ts';
import type { FieldSettings, ListedOptions, OptionSource } from './field-schema.ts';
import type { NamedForm } from './form.ts';
import type { FormSettings } from './schema.ts';

/** The form with the options that its lists give now, which the visitor's choice is then checked against. */
export async function withListedOptions(
  form: NamedForm,
  runtime: Runtime,
  visitor: Visitor,
  language: string = form.settings.language,
): Promise<NamedForm> {
  const sources = sourcesOf(form.settings);
  if (sources.length === 0) return form;
  const options = await Promise.all(
    sources.map(
      async ([field, source]) =>
        [
          field,
          await ('list' in source
            ? readOptions(source, runtime, visitor)
            : scriptedOptions(source, { runtime, visitor, language })),
        ] as const,
    ),
  );
  return withOptions(form, new Map(options));
}

/** For showing a post again when its lists cannot be read: what was chosen stands in for them. */
export function withChosenOptions(form: NamedForm, chosen: (field: string) => readonly string[]): NamedForm {
  const options = sourcesOf(form.settings).map(
    ([field]) => [field, chosen(field).map((value) => ({ value, label: value }))] as const,
  );
  return options.length === 0 ? form : withOptions(form, new Map(options));
}

export function checkOptionSources(
  file: YamlFile,
  settings: FormSettings,
  { lists, scripts }: Pick<Config, 'lists' | 'scripts'>,
): void {
  for (const [field, source] of sourcesOf(settings)) {
    const report = (message: string): undefined =>
      file.report(
        ['fields', ...field.split('[].').flatMap((name, depth) => (depth > 0 ? ['fields', name] : name)), 'options'],
        message,
      );
    if ('script' in source) {
      const problem = unknownScript(source.script, scripts);
      if (problem !== undefined) report(problem);
      continue;
    }
    const list = lists.get(source.list) ?? report(unknownName('list', source.list, lists.keys()));
    if (list === undefined) continue;
    if (list.settings.access && !settings.access)
      report('The list needs a signed-in user, so give the form access too.');
    const { attributes } = list.profile;
    for (const name of attributesOf(source))
      if (!attributes.has(name)) report(unknownName('attribute', name, attributes.keys()));
    const declared = Object.keys(list.settings.parameters);
    for (const name of Object.keys(source.parameters))
      if (!declared.includes(name)) report(unknownName('parameter', name, declared));
    try {
      sourceUrl(list.settings, new Map(Object.entries(source.parameters)));
    } catch (error) {
      if (!list.settings.source.includes(`{${USER}`)) report(messageOf(error));
    }
  }
}

/** By field. One in a repeating group is named `<group>[].<field>`. */
function sourcesOf(
  { fields = {} }: Pick<FieldSettings, 'fields'>,
  prefix: string = '',
): (readonly [string, OptionSource])[] {
  return Object.entries<FieldSettings>(fields).flatMap(([name, field]) =>
    field.options && !Array.isArray(field.options)
      ? [[prefix + name, field.options] as const]
      : sourcesOf(field, `${name}[].`),
  );
}

function attributesOf({ value, label, tooltip, sortCriteria }: ListedOptions): string[] {
  return [value, label, tooltip, sortCriteria].filter((name) => name !== undefined);
}

async function readOptions(source: ListedOptions, runtime: Runtime, visitor: Visitor): Promise<OptionDescription[]> {
  const list = runtime.config.lists.get(source.list);
  if (list === undefined) return [];
  const query = {
    parameters: new Map(Object.entries(source.parameters)),
    sortCriteria: source.sortCriteria,
    attributes: attributesOf(source),
  };
  return optionsOf((await readList(list, query, runtime, visitor)).items, source);
}

async function scriptedOptions(
  { script, parameters }: Exclude<OptionSource, ListedOptions>,
  occasion: Occasion,
): Promise<OptionDescription[]> {
  const given = Object.entries({ locale: occasion.language ?? '', ...parameters }).map(([name, value]) => [
    name,
    [value],
  ]);
  const rows = await runScript(script, Object.fromEntries(given), newRun(occasion));
  return optionsOf(rows, { value: 'id', label: 'label', tooltip: 'description' });
}

function optionsOf(
  items: readonly Item[],
  source: Pick<ListedOptions, 'value' | 'label' | 'tooltip'>,
): OptionDescription[] {
  const first = (item: Item, name = ''): string | undefined => [item[name] ?? []].flat()[0]?.trim() || undefined;
  const options = new Map<string, OptionDescription>();
  for (const item of items) {
    const value = first(item, source.value);
    if (value !== undefined && !options.has(value))
      options.set(value, { value, label: first(item, source.label) ?? value, tooltip: first(item, source.tooltip) });
  }
  return [...options.values()];
}

function withOptions(form: NamedForm, listed: ReadonlyMap<string, readonly OptionDescription[]>): NamedForm {
  const filled = (rules: FieldRules, prefix: string): FieldRules => {
    const { name, format } = rules;
    const values = listed.get(prefix + name)?.map(({ value }) => value);
    if (format.kind === 'choice' && values) return { ...rules, format: { ...format, values } };
    if (format.kind !== 'group') return rules;
    return { ...rules, format: { ...format, fields: format.fields.map((member) => filled(member, `${name}[].`)) } };
  };
  return { ...form, rules: new Map(Array.from(form.rules, ([name, rules]) => [name, filled(rules, '')])), listed };
}
