import { appendTo } from '#shared/base/collections/append.ts';
import { createMatcher } from '#shared/content/expression/pattern.ts';
import type { FieldValue, PostedForm, Upload } from '#shared/content/post/posted-form.ts';
import { typedDate } from '#shared/content/validation/date.ts';
import { FormCheck } from '#shared/content/validation/form-check.ts';
import { isCanonicalNumber, typedNumber } from '#shared/content/validation/number.ts';
import { rowsAmong } from '#shared/content/validation/rows.ts';
import { type FieldRules, rulesOf } from '#shared/content/validation/rules.ts';
import type { Form } from './form.ts';

/** What was entered, by declared field or cell. A repeating group has the indexes of its rows. */
export type Entries = ReadonlyMap<string, readonly FieldValue[]>;

export function entriesOf({ rules }: Form, posted: PostedForm): Entries {
  const entries = new Map<string, FieldValue[]>();
  for (const { name, value, numeric } of posted.fields) {
    const format = rulesOf(rules, name)?.format;
    if (format === undefined) continue;
    const typed = numeric && format.kind === 'number' ? typedNumber(String(value), format) : value;
    appendTo(entries, name, typed);
  }
  const filled = (): string[] =>
    [...entries].flatMap(([name, values]) => (values.some((value) => value !== '') ? name : []));
  for (const { name, format } of rules.values())
    if (format.kind === 'group') entries.set(name, rowsAmong(filled(), name));
  return entries;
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
  if (format?.kind === 'number' && isCanonicalNumber(value)) return typedNumber(value, format);
  return format?.kind === 'date' ? typedDate(value, format.layout) : value;
}

export function checkEntries({ rules }: Form, entries: Entries): FormCheck<Upload> {
  return new FormCheck<Upload>(rules, (name) => entries.get(name) ?? [], createMatcher());
}
