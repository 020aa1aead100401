import { appendTo } from '#shared/base/collections/append.ts';
import { VERSION_FIELD } from '#shared/content/description/description.ts';
import { createMatcher } from '#shared/content/expression/pattern.ts';
import type { FieldValue, PostedField, PostedForm, Upload } from '#shared/content/post/posted-form.ts';
import { textField } from '#shared/content/post/posted-form.ts';
import { typedDate } from '#shared/content/validation/date.ts';
import { typedDateTime } from '#shared/content/validation/date-time.ts';
import { FormCheck } from '#shared/content/validation/form-check.ts';
import { canonicalNumber, typedNumber } from '#shared/content/validation/number.ts';
import { fieldNameOf, rowsAmong } from '#shared/content/validation/rows.ts';
import type { NumberFormat } from '#shared/content/validation/rules.ts';
import { type FieldRules, rulesOf } from '#shared/content/validation/rules.ts';
import type { Form } from './form.ts';

/** What was entered, by declared field or cell. A repeating group has the indexes of its rows. */
export type Entries = ReadonlyMap<string, readonly FieldValue[]>;

export function entriesOf({ rules }: Form, posted: PostedForm): Entries {
  const entries = new Map<string, FieldValue[]>();
  for (const field of posted.fields) {
    const name = fieldNameOf(field.name);
    const format = rulesOf(rules, name)?.format;
    if (format !== undefined) appendTo(entries, name, format.kind === 'number' ? typedIn(field, format) : field.value);
  }
  // A browser says nothing of boxes that are all unticked. On an edit form's page, that clears them.
  if (textField(posted, VERSION_FIELD) !== undefined)
    for (const { name, format } of rules.values())
      if (format.kind === 'choice' && format.multiple && !entries.has(name)) entries.set(name, ['']);
  const filled = (): string[] =>
    [...entries].flatMap(([name, values]) => (values.some((value) => value !== '') ? name : []));
  for (const { name, format } of rules.values())
    if (format.kind === 'group') entries.set(name, rowsAmong(filled(), name));
  return entries;
}

function typedIn({ value, writtenAs }: Omit<PostedField, 'name'>, format: NumberFormat): FieldValue {
  // Where the author has put points between groups, the text "1.234" is in that format.
  if (typeof value !== 'string' || writtenAs === undefined || (writtenAs === 'text' && format.groupSeparator === '.'))
    return value;
  const canonical = canonicalNumber(value, format);
  return canonical === undefined ? value : typedNumber(canonical, format);
}

/** What the fields hold when the page opens: their defaults, and for hidden ones the query. */
export function initialEntries({ settings, rules }: Form, query: URLSearchParams): Entries {
  return new Map(
    Object.entries(settings.fields).map(([name, field]) => [
      name,
      field.hidden && query.has(name)
        ? query.getAll(name)
        : (field.default ?? []).map((value) => asTyped(value, rules.get(name))),
    ]),
  );
}

/** A canonical value as a visitor would type it into the field. */
export function asTyped(value: string, rules: FieldRules | undefined): string {
  const format = rules?.format;
  if (format?.kind === 'number') return String(typedIn({ value, writtenAs: 'number' }, format));
  if (format?.kind === 'dateTime') return typedDateTime(value, format);
  if (format?.kind === 'time') return value.replace(/^(\d\d:\d\d):00(\.0+)?$/, '$1');
  return format?.kind === 'date' ? typedDate(value, format.layout) : value;
}

export function checkEntries({ rules }: Form, entries: Entries): FormCheck<Upload> {
  return new FormCheck<Upload>(rules, (name) => entries.get(name) ?? [], createMatcher());
}
