import type { KeyPath, Report } from '#shared/base/settings/report.ts';
import { unknownName } from '#shared/base/text/wording.ts';
import type { Translatable } from '#shared/content/language/languages.ts';
import { fieldsIn } from '#shared/content/validation/condition-tree.ts';
import type { MailServer } from '#shared/io/mail/server.ts';
import type { Form } from '../form/form.ts';
import type { References } from '../form/references.ts';
import type { MailingForm, Receipt } from './schema.ts';
import { namesInTemplate } from './template.ts';

interface Checked extends MailingForm {
  readonly results: Readonly<Record<string, string>>;
}

/** Before the form's steps are checked, since a mail cannot name them. `isListed` is whether `notify` is written as a list. */
export function checkMail(
  form: Checked,
  references: References,
  server: MailServer | undefined,
  isListed: boolean,
): void {
  const { notify = [], receipt } = form.settings;
  const { report } = references;
  for (const key of ['notify', 'receipt'] as const)
    if (form.settings[key] && server === undefined)
      report(
        [key],
        'This needs a mail server. Add to formsink.yaml: mail: { url: "smtp://host:587", from: forms@example.org }',
      );
  for (const [index, { replyTo, subject = '', when = true }] of notify.entries()) {
    const at = isListed ? ['notify', index] : ['notify'];
    if (replyTo !== undefined) checkAddressField([...at, 'replyTo'], replyTo, form, report);
    references.use([...at, 'when'], fieldsIn(when));
    const names = namesInTemplate(subject, report, [...at, 'subject']);
    references.use(
      [...at, 'subject'],
      names.filter((name) => !Object.hasOwn(form.results, name)),
    );
  }
  if (receipt) checkReceipt(receipt, form, references, server);
}

function checkReceipt(receipt: Receipt, form: Checked, references: References, server: MailServer | undefined): void {
  const { to, when = true, draft } = receipt;
  const { report } = references;
  checkAddressField(['receipt', 'to'], to, form, report);
  references.use(['receipt', 'when'], [...fieldsIn(when), ...(form.rules.has(to) ? [to] : [])]);
  for (const key of ['subject', 'text'] as const) {
    for (const name of namesInAll(receipt[key], report, ['receipt', key])) {
      const source = Object.hasOwn(form.results, name) ? form.results[name] : undefined;
      if (form.rules.has(source ?? name))
        report(
          ['receipt', key],
          `A receipt cannot hold the field ${source ?? name}: a spammer could then mail any text to any address. Use your own words.`,
        );
      else if (source === undefined)
        report(['receipt', key], unknownName('value of the result', name, Object.keys(form.results)));
    }
    if (namesInAll(draft?.[key], report, ['receipt', 'draft', key]).length > 0)
      report(['receipt', 'draft', key], "A draft's mail takes no values. Its link follows the text.");
  }
  if (draft && form.settings.drafts === undefined)
    report(['receipt', 'draft'], 'The form saves no drafts. Give it the key drafts, or remove this.');
  if (draft && server && server.settings.publicUrl === undefined)
    report(
      ['receipt', 'draft'],
      'Its link needs the URL at which visitors reach formsink. Set mail.publicUrl in formsink.yaml.',
    );
}

function namesInAll(text: Translatable | undefined, report: Report, key: KeyPath): string[] {
  const written = typeof text === 'object' ? Object.values(text) : [text ?? ''];
  return [...new Set(written.flatMap((each) => namesInTemplate(each, report, key)))];
}

function checkAddressField(key: KeyPath, name: string, { rules }: Form, report: Report): void {
  const kind = rules.get(name)?.format.kind;
  if (/[@$]/.test(name))
    report(
      key,
      'Write only the name of the field that holds the address, such as email, with no ${…}. A fixed address cannot stand here.',
    );
  else if (kind === undefined) report(key, unknownName('field', name, rules.keys()));
  else if (kind !== 'email' && kind !== 'asciiEmail') report(key, `Give the field ${name} type: email.`);
}
