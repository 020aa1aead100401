import type { YamlFile } from '#shared/base/settings/yaml-file.ts';
import { membersOf } from '#shared/content/validation/rules.ts';
import { requestSchema } from '../request/schema.ts';
import type { NamedForm } from './named-form.ts';
import { hasNoTarget, keepsOrMails } from './named-form.ts';

/** A form with neither `target` nor `steps` must not thank a visitor for what goes nowhere. `written` are its file's keys. */
export function checkWithoutTarget(
  { report }: YamlFile,
  { settings, rules }: NamedForm,
  written: readonly string[],
): void {
  const { keep, notify = [] } = settings;
  if (keep === undefined && notify.length === 0) {
    report(['target'], 'This key is required, unless the form has keep or notify.');
    return;
  }
  for (const key of written)
    if (key in requestSchema.shape || key === 'result')
      report([key], 'This is for a call to an API. Give the form a target, or remove this key.');
  if (keep !== undefined) return;
  const sure = notify.filter(({ when }) => when === undefined);
  const hasFiles = [...rules.values()]
    .flatMap((own) => [own, ...membersOf(own)])
    .some(({ format }) => format.kind === 'file');
  if (sure.length === 0)
    report(
      ['notify'],
      'Every mail has a condition, so a submission that meets none would be lost. Add keep, or a mail with no when.',
    );
  else if (hasFiles && !sure.some(({ attach }) => attach))
    report(['notify'], 'Uploaded files would be lost. Add keep, or a mail with neither when nor attach: false.');
}

/** Only the form that a visitor posts keeps and mails. */
export function checkCalledForms(
  { report, warn }: YamlFile,
  { steps }: NamedForm,
  forms: ReadonlyMap<string, NamedForm>,
): void {
  for (const [index, step] of steps.entries()) {
    const other = step.form && forms.get(step.form.name);
    const key = ['steps', index, 'form'];
    if (other && hasNoTarget(other)) report(key, `${other.name} has no target, so this step would do nothing.`);
    else if (other && keepsOrMails(other))
      warn(
        key,
        `The keep, notify and receipt of ${other.name} do not apply when it is a step. Write them in this form.`,
      );
  }
}
