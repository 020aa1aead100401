import * as z from 'zod';
import { section } from '#shared/base/settings/schema-issues.ts';
import { flag, oneOrMore, scalar, text } from '#shared/base/settings/value-schemas.ts';
import { condition } from '#shared/content/expression/parse-condition.ts';
import { translatable } from '#shared/content/language/schema.ts';
import { mailbox } from '#shared/io/mail/address.ts';
import type { Form } from '../form/form.ts';
import type { FormSettings } from '../form/schema.ts';

const fixedMailbox = scalar(
  (to) => (to.includes('${') ? undefined : mailbox.safeParse(to).data),
  "one e-mail address, such as owner@example.org, or a list in [ ]. It cannot come from a field: for the visitor's own, use replyTo or a receipt",
);

const notification = section({
  to: oneOrMore(fixedMailbox).describe('One address, or a list.'),
  replyTo: z.string().optional().describe('The name of a field with `type: email`.'),
  subject: text
    .optional()
    .describe("It may name fields and the result's values as `${name}`. Default: the form's title."),
  when: condition.optional().describe('A [condition](forms.md#conditions) on the fields.'),
  attach: flag.prefault(true).describe('`false` only names the files.'),
});

const words = {
  subject: translatable.describe('The subject.'),
  text: translatable.describe('The text. An empty line starts a paragraph.'),
};

const receipt = section({
  to: z.string().describe('The name of a field with `type: email`.'),
  subject: words.subject.optional(),
  text: words.text.optional().describe("The text. It may name the result's values as `${name}`."),
  when: condition.optional().describe('A [condition](forms.md#conditions) on the fields.'),
  draft: section(words).optional().describe("The mail with a draft's link, which follows its text."),
})
  .refine(({ subject, text }) => (subject === undefined) === (text === undefined), 'Give subject and text together.')
  .refine(({ text, draft }) => text !== undefined || draft !== undefined, 'Give subject and text, or draft.');

/** The keys of a form that mails. */
export const mailKeys = {
  notify: oneOrMore(notification, 'Expected { to: owner@example.org }, or a list of those.')
    .optional()
    .describe('[Mails each submission](mail.md) to fixed addresses. One entry, or a list.'),
  receipt: receipt.optional(),
};

export type Notification = z.output<typeof notification>;
export type Receipt = z.output<typeof receipt>;

/** A form, as far as its mail goes. */
export interface MailingForm extends Form {
  readonly settings: FormSettings & { readonly notify?: readonly Notification[]; readonly receipt?: Receipt };
}
