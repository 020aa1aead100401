import { SinkError, validationFailed } from '#shared/base/result/errors.ts';
import type { FieldValue, PostedField } from '#shared/content/post/posted-form.ts';
import { cellName, parseCell } from '#shared/content/validation/rows.ts';
import { membersOf, rulesOf } from '#shared/content/validation/rules.ts';
import { requireAccess } from '#shared/io/identity/user.ts';
import { asTyped } from '../form/entries.ts';
import { inLanguage } from '../form/in-language.ts';
import type { Scope } from '../form/scope.ts';
import { validateForm } from '../form/validate-form.ts';
import { withEarlierOptions, withListedOptions } from '../options/listed-options.ts';
import { applyScripts } from '../script/form-scripts.ts';
import { type AcceptedPost, accept, acceptAgain, hasEntries } from './accepted-post.ts';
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
  callName: string,
  scope: Scope,
  { needs, visitor, language, journal }: FlowContext,
): Promise<EnteredForm> {
  const declared = needs.forms.get(name);
  if (declared === undefined) throw new SinkError('not_found', `There is no form ${name}.`);
  requireAccess(declared.settings.access, visitor.user);
  const spoken = declared.languages.includes(language) ? language : declared.settings.language;
  const form = inLanguage(declared, spoken);
  const posted = {
    fields: Object.entries(fields).flatMap(([field, reference]) => fieldsFor(form, field, reference, scope)),
    unreadable: [],
  };
  const outerField = (field: string): string => {
    if (field === '') return field;
    const cell = parseCell(field);
    const place = cell && scope.rowsOf(fields[cell.group] ?? '')?.[Number(cell.row)]?.place;
    if (cell && place) return cellName({ ...place, member: cell.member });
    return scope.fieldOf(fields[field] ?? '') ?? `${name}/${field}`;
  };
  const context = { needs, visitor, language: spoken };
  const earlier = journal.innerPost(callName);
  const check = async (): Promise<AcceptedPost> => {
    const listed = withEarlierOptions(await withListedOptions(form, needs, visitor, language), earlier);
    return accept(
      await applyScripts(validateForm(listed, posted, spoken, visitor.user), context, earlier),
      posted,
      spoken,
    );
  };
  try {
    // Its files are not among the kept entries, so a corrected post may have others.
    const mayDiffer =
      journal.isCorrected && (earlier?.hasFiles || posted.fields.some(({ value }) => typeof value !== 'string'));
    const isRepeat = earlier && !mayDiffer && hasEntries(earlier, form, posted);
    const accepted = await (isRepeat ? acceptAgain(form, posted, earlier, context) : check());
    journal.noteInnerPost(callName, accepted.kept);
    return { flow: form, scope: accepted.scope, outerField };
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
