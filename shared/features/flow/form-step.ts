import { SinkError, validationFailed } from '#shared/base/result/errors.ts';
import type { FieldValue, PostedField } from '#shared/content/post/posted-form.ts';
import { cellName, parseCell } from '#shared/content/validation/rows.ts';
import { membersOf, rulesOf } from '#shared/content/validation/rules.ts';
import { requireAccess } from '#shared/io/identity/user.ts';
import { asTyped } from '../form/entries.ts';
import { inLanguage } from '../form/in-language.ts';
import type { Scope } from '../form/scope.ts';
import { withListedOptions } from '../options/listed-options.ts';
import { validateWithScripts } from '../script/form-scripts.ts';
import type { FlowContext } from './context.ts';
import type { Flow } from './flow.ts';
import type { Step } from './step.ts';

type FormStep = NonNullable<Step['form']>;

interface EnteredForm {
  readonly flow: Flow;
  readonly scope: Scope;
  /** The calling form's field behind one of this form's. */
  outerField(field: string): string;
}

/** Fills in another form from this one's values, under that form's own rules and access. */
export async function enterForm(
  { name, fields }: FormStep,
  scope: Scope,
  { needs, visitor, language }: FlowContext,
): Promise<EnteredForm> {
  const declared = needs.forms.get(name);
  if (declared === undefined) throw new SinkError('not_found', `There is no form ${name}.`);
  requireAccess(declared.settings.access, visitor.user);
  const spoken = declared.languages.includes(language) ? language : declared.settings.language;
  const form = await withListedOptions(inLanguage(declared, spoken), needs, visitor, language);
  const posted = Object.entries(fields).flatMap(([field, reference]) => fieldsFor(form, field, reference, scope));
  const outerField = (field: string): string => {
    const cell = parseCell(field);
    const place = cell && scope.rowsOf(fields[cell.group] ?? '')?.[Number(cell.row)]?.place;
    if (cell && place) return cellName({ ...place, member: cell.member });
    return scope.fieldOf(fields[field] ?? '') ?? `${name}/${field}`;
  };
  try {
    const entered = await validateWithScripts(
      form,
      { fields: posted, unreadable: [] },
      { needs, visitor, language: spoken },
    );
    return { flow: form, scope: entered, outerField };
  } catch (error) {
    if (!(error instanceof SinkError && error.details.errors)) throw error;
    throw validationFailed(
      error.details.errors.map((each) => ({
        ...each,
        field: outerField(each.field),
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
