import type { PostedField, PostedForm } from '#shared/content/post/posted-form.ts';
import { entriesOf } from '#shared/features/form/entries.ts';
import type { NamedForm } from '#shared/features/named-form/named-form.ts';
import type { OptionNeeds } from '#shared/features/options/listed-options.ts';
import type { OpenedRecord } from '#shared/features/prefill/open-record.ts';
import { openRecord } from '#shared/features/prefill/open-record.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
/** What the form's page would post: the given fields, and for an edit form the rest as its record has them. */
export async function withRecord(
  form: NamedForm,
  fields: readonly PostedField[],
  needs: OptionNeeds,
  visitor: Visitor,
): Promise<{ posted: PostedForm; record?: OpenedRecord }> {
  const posted = { fields, unreadable: [] };
  if (form.prefill === undefined) return { posted };
  const record = await openRecord(form, form.prefill, entriesOf(form, posted), needs, visitor);
  const kept = [...record.values]
    .filter(([name]) => form.rules.get(name)?.format.kind !== 'group' && !fields.some((field) => field.name === name))
    .flatMap(([name, values]) => values.map((value) => ({ name, value })));
  return { posted: { ...posted, fields: [...kept, ...fields] }, record };
}
