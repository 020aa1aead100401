import { SinkError, validationFailed } from '#shared/base/result/errors.ts';
import type { FieldValue, PostedField } from '#shared/content/post/posted-form.ts';
import { cellName } from '#shared/content/validation/rows.ts';
import { membersOf, rulesOf } from '#shared/content/validation/rules.ts';
import { requireAccess } from '#shared/io/identity/user.ts';
import { asTyped } from '../form/entries.ts';
import type { Scope } from '../form/scope.ts';
import { withListedOptions } from '../options/listed-options.ts';
import { validateWithScripts } from '../script/form-scripts.ts';
import type { FlowContext } from './context.ts';
import type { Flow } from './flow.ts';
import type { Step } from './schema.ts';

type FormStep = NonNullable<Step['form']>;

/** Fills in another form from this one's values, under that form's own rules and access. */
export async function enterForm(
  { name, fields }: FormStep,
  scope: Scope,
  { needs, visitor, language }: FlowContext,
): Promise<{ flow: Flow; scope: Scope }> {
  const declared = needs.forms.get(name);
  if (declared === undefined) throw new SinkError('not_found', `There is no form ${name}.`);
  requireAccess(declared.settings.access, visitor.user);
  const form = await withListedOptions(declared, needs, visitor, language);
  const posted = Object.entries(fields).flatMap(([field, reference]) => fieldsFor(form, field, reference, scope));
  try {
    const spoken = form.languages.includes(language) ? language : form.settings.language;
    const entered = await validateWithScripts(
      form,
      { fields: posted, unreadable: [] },
      { needs, visitor, language: spoken },
    );
    return { flow: form, scope: entered };
  } catch (error) {
    if (!(error instanceof SinkError && error.details.errors)) throw error;
    throw validationFailed(
      error.details.errors.map((each) => ({
        ...each,
        field: scope.fieldOf(fields[each.field] ?? '') ?? `${name}/${each.field}`,
      })),
    );
  }
}

function fieldsFor({ rules }: Flow, field: string, reference: string, scope: Scope): PostedField[] {
  const entered = (name: string, values: readonly FieldValue[] = []): PostedField[] =>
    values.map((value) => ({ name, value: typeof value === 'string' ? asTyped(value, rulesOf(rules, name)) : value }));
  const members = membersOf(rules.get(field));
  if (members.length === 0) return entered(field, scope.entriesOf(reference));
  return (scope.rowsOf(reference) ?? []).flatMap(({ cells }, row) =>
    members.flatMap(({ name }) => entered(cellName({ group: field, row: String(row), member: name }), cells.get(name))),
  );
}
