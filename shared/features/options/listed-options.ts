import type { OptionDescription } from '#shared/content/description/description.ts';
import type { PostedForm } from '#shared/content/post/posted-form.ts';
import type { Item } from '#shared/content/profile/provider.ts';
import { fieldNameOf } from '#shared/content/validation/rows.ts';
import type { FieldRules } from '#shared/content/validation/rules.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import type { KeptPost } from '#shared/sending/delivery/kept-post.ts';
import type { ListedOptions, OptionSource } from '../form/field-schema.ts';
import type { Form } from '../form/form.ts';
import type { ListNeeds } from '../list/fetch-document.ts';
import type { Lists } from '../list/list.ts';
import { readValues } from '../list/read-list.ts';
import type { ScriptContext } from '../script/api/handler.ts';
import { newRun, runScript } from '../script/run-script.ts';
import { attributesOf, sourcesOf } from './option-sources.ts';

export interface OptionNeeds extends ListNeeds {
  readonly lists: Lists;
}

/** The form with the options that its lists give now, which the visitor's choice is then checked against. */
export async function withListedOptions<Declared extends Form>(
  form: Declared,
  needs: OptionNeeds,
  visitor: Visitor,
  language: string = form.settings.language,
): Promise<Declared> {
  const sources = sourcesOf(form.settings);
  if (sources.length === 0) return form;
  const options = await Promise.all(
    sources.map(async ([field, source]): Promise<[string, OptionDescription[]]> => {
      if ('list' in source) return [field, await readOptions(source, needs, visitor)];
      return [field, await scriptedOptions(source, { needs, visitor, language })];
    }),
  );
  return withOptions(form, new Map(options));
}

/** For showing a post again when its lists cannot be read: what was chosen stands in for them. */
export function withChosenOptions(form: Form, posted: PostedForm): Form {
  const chosen = (field: string): string[] =>
    posted.fields.flatMap(({ name, value }) =>
      fieldNameOf(name).replace(/\[\d+\]/, '[]') === field && typeof value === 'string' && value !== '' ? value : [],
    );
  const options = sourcesOf(form.settings).map(
    ([field]) => [field, chosen(field).map((value) => ({ value, label: value }))] as const,
  );
  return options.length === 0 ? form : withOptions(form, new Map(options));
}

/** For a corrected post: what its first try chose is still allowed, since that try may be what took it off the list. */
export function withEarlierOptions<Declared extends Form>(form: Declared, earlier: KeptPost | undefined): Declared {
  if (earlier === undefined || form.listed === undefined) return form;
  const options = Array.from(form.listed, ([field, listed]) => {
    const gone = earlier.fields
      .flatMap(([name, values]) => (name.replace(/\[\d+\]/, '[]') === field ? values : []))
      .filter((value) => value !== '' && !listed.some((option) => option.value === value));
    return [field, [...listed, ...gone.map((value) => ({ value, label: value }))]] as const;
  });
  return withOptions(form, new Map(options));
}

async function readOptions(source: ListedOptions, needs: OptionNeeds, visitor: Visitor): Promise<OptionDescription[]> {
  const list = needs.lists.get(source.list);
  if (list === undefined) return [];
  const query = {
    parameters: new Map(Object.entries(source.parameters)),
    sortCriteria: source.sortCriteria,
    attributes: attributesOf(source),
  };
  return optionsOf(await readValues(list, query, needs, visitor), source);
}

async function scriptedOptions(
  { script, parameters }: Exclude<OptionSource, ListedOptions>,
  context: ScriptContext,
): Promise<OptionDescription[]> {
  const given = Object.entries({ locale: context.language ?? '', ...parameters }).map(([name, value]) => [
    name,
    [value],
  ]);
  const rows = await runScript(script, Object.fromEntries(given), newRun(context));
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

function withOptions<Declared extends Form>(
  form: Declared,
  listed: ReadonlyMap<string, readonly OptionDescription[]>,
): Declared {
  const filled = (rules: FieldRules, prefix: string): FieldRules => {
    const { name, format } = rules;
    const values = listed.get(prefix + name)?.map(({ value }) => value);
    if (format.kind === 'choice' && values) return { ...rules, format: { ...format, values } };
    if (format.kind !== 'group') return rules;
    return { ...rules, format: { ...format, fields: format.fields.map((member) => filled(member, `${name}[].`)) } };
  };
  return { ...form, rules: new Map(Array.from(form.rules, ([name, rules]) => [name, filled(rules, '')])), listed };
}
