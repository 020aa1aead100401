import { expandUrl, unfitReferences } from '../outbound/url-template.ts';
import { forbiddenIn } from '../pipeline/validate.ts';
import { type FieldError, validationFailed } from '../protocol/errors.ts';
import { type FieldValue, type PostedForm, requireReadable, type Upload } from '../protocol/posted-form.ts';
import type { Operation, Submission } from '../protocol/submission.ts';
import { holds } from '../validation/condition.ts';
import { typedDate } from '../validation/date.ts';
import { FormCheck } from '../validation/form-check.ts';
import { isCanonicalNumber, typedNumber } from '../validation/number.ts';
import { describeForm } from './describe.ts';
import type { NamedForm } from './form.ts';
import { createMatcher } from './pattern.ts';
import type { OperationSettings } from './schema.ts';

/** What was entered, by declared field. */
export type Entries = ReadonlyMap<string, readonly FieldValue[]>;

export function entriesOf({ rules }: NamedForm, posted: PostedForm): Entries {
  const entries = new Map<string, FieldValue[]>();
  for (const { name, value, numeric } of posted.fields) {
    const format = rules.get(name)?.format;
    if (format === undefined) continue;
    const typed = numeric && format.kind === 'number' ? typedNumber(String(value), format) : value;
    entries.get(name)?.push(typed) ?? entries.set(name, [typed]);
  }
  return entries;
}

/** What the fields hold when the page opens: their defaults, and for hidden ones the query. */
export function initialEntries({ settings, rules }: NamedForm, query: URLSearchParams): Entries {
  return new Map(
    Object.entries(settings.fields).map(([name, field]) => {
      if (field.hidden && query.has(name)) return [name, query.getAll(name)];
      const format = rules.get(name)?.format;
      const typed = (value: string): string => {
        if (format?.kind === 'number' && isCanonicalNumber(value)) return typedNumber(value, format);
        return format?.kind === 'date' ? typedDate(value, format.layout) : value;
      };
      return [name, (field.default ?? []).map(typed)];
    }),
  );
}

/** Checks a post against the form's rules, and makes the same submission that /ddc would. */
export function interpretForm(form: NamedForm, posted: PostedForm, language: string): Submission {
  requireReadable(posted, (name) => form.rules.has(name));
  const entries = entriesOf(form, posted);
  const check = new FormCheck<Upload>(form.rules, (name) => entries.get(name) ?? [], createMatcher());
  const { settings, target } = form;
  const valueFor = (name: string): string => check.valuesOf(name).at(-1) ?? '';
  requireValid(form, check, unfitReferences(settings, valueFor), language);
  const due = settings.operations.filter(({ when }) => when === undefined || holds(when, check));
  const operations = due.map((operation) => operationOf(operation, (field) => check.entriesOf(field)));
  return submissionOf(form, expandUrl(target.settings.url, settings, valueFor), operations);
}

export function submissionOf(
  { name, settings, target }: NamedForm,
  url: URL,
  operations: readonly Operation[],
): Submission {
  const { method, template, profile, profileOut = profile, resultHeaders } = settings;
  return {
    trusted: true,
    form: name,
    target,
    method,
    url,
    template: template === 'self' ? url.href : template,
    profileIn: profile,
    profileOut,
    operations,
    resultHeaders,
    passback: {},
  };
}

export function operationOf(
  { field, value, when, ...rest }: OperationSettings,
  valuesOf: (field: string) => readonly FieldValue[],
): Operation {
  return {
    ...rest,
    field: field ?? rest.attribute,
    values: field === undefined ? (value ?? []) : valuesOf(field),
    pinned: field === undefined,
    optional: field !== undefined,
  };
}

function requireValid(
  form: NamedForm,
  check: FormCheck<Upload>,
  unfitSegments: readonly string[],
  language: string,
): void {
  const errors = [...form.rules.keys()].flatMap((field, index): FieldError[] => {
    const code = check.problemOf(field) ?? (unfitSegments.includes(field) ? 'segment' : undefined);
    if (code === undefined) return [];
    const message = describeForm(form, language).fields[index]?.messages[code] ?? code;
    const character = code === 'character' && check.entriesOf(field).map(forbiddenIn).find(Boolean);
    return [{ field, code, message: character ? `${message} (${character})` : message }];
  });
  if (errors.length > 0) throw validationFailed(errors);
}
