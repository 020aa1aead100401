import { type FieldError, SinkError, validationFailed } from '#shared/base/result/errors.ts';
import { forbiddenIn } from '#shared/content/post/legal-characters.ts';
import { type PostedForm, requireReadable } from '#shared/content/post/posted-form.ts';
import { fieldNameOf, parseCell } from '#shared/content/validation/rows.ts';
import { rulesOf } from '#shared/content/validation/rules.ts';
import type { User } from '#shared/io/identity/user.ts';
import { unfitReferences } from '#shared/io/target/url-template.ts';
import { fieldError } from './describe.ts';
import { checkEntries, entriesOf } from './entries.ts';
import type { Form } from './form.ts';
import { inLanguage } from './in-language.ts';
import { Scope } from './scope.ts';

/** Checks a post against the form's rules, and gives its values. */
export function validateForm(declared: Form, posted: PostedForm, language: string, user?: User): Scope {
  const form = inLanguage(declared, language);
  requireReadableFields(form, posted);
  const check = checkEntries(form, entriesOf(form, posted));
  const scope = new Scope(form, check, user);
  const unfit = form.url ? unfitReferences(form.url, scope.textOf) : [];
  const errors = check.names().flatMap((field): FieldError[] => {
    const code = check.problemOf(field) ?? (unfit.includes(field) ? 'segment' : undefined);
    if (code === undefined) return [];
    const error = fieldError(form, field, code, language, check.readingsOf(field));
    const character = code === 'character' && check.entriesOf(field).map(forbiddenIn).find(Boolean);
    return [character ? { ...error, message: `${error.message} (${character})` } : error];
  });
  if (errors.length > 0) throw validationFailed(errors);
  return scope;
}

export function requireReadableFields({ rules }: Form, posted: PostedForm): void {
  requireReadable(
    posted,
    (name) => rulesOf(rules, fieldNameOf(name)) !== undefined || rules.has(name.replace(/\[.*/s, '')),
  );
  for (const { name } of posted.fields) {
    const group = name.slice(0, Math.max(0, name.indexOf('[')));
    if (rules.get(group)?.format.kind === 'group' && parseCell(name) === undefined)
      throw new SinkError('bad_form', `Name a row's fields ${group}[0].<field>, with an index below 10000.`);
  }
}
