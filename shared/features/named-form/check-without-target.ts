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
    if (key in requestSchema.shape || key === 'result') report([key], 'This goes with a target or with steps.');
  if (keep !== undefined) return;
  const sure = notify.filter(({ when }) => when === undefined);
  const hasFiles = [...rules.values()]
    .flatMap((own) => [own, ...membersOf(own)])
    .some(({ format }) => format.kind === 'file');
  if (sure.length === 0)
    report(['notify'], 'A submission that meets no when would be lost. Add keep, or a mail without when.');
  else if (hasFiles && !sure.some(({ attach }) => attach))
    report(['notify'], 'The files would be lost. Add keep, or attach them.');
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
      warn(key, `As a step, ${other.name} neither keeps nor mails. Give this form keep or notify.`);
  }
}
