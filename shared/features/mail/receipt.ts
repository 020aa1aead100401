import type { Result } from '#shared/base/result/result.ts';
import type { Translatable } from '#shared/content/language/languages.ts';
import { holds } from '#shared/content/validation/condition.ts';
import { isMailAddress } from '#shared/io/mail/address.ts';
import type { Mail } from '#shared/io/mail/mail.ts';
import { describeForm, translate } from '../form/describe.ts';
import type { Scope } from '../form/scope.ts';
import { lenientFacts } from './facts.ts';
import type { Letter } from './layout.ts';
import { partsOf } from './layout.ts';
import type { MailingForm, Receipt } from './schema.ts';
import { fillTemplate, namesInTemplate, subjectLine } from './template.ts';

// A target may echo what the visitor wrote. What passes this is too short for a message, and is no link.
const REFERENCE = /^(?=.{1,64}$)(?!.*\..*\.)[\p{L}\p{N}#]([\p{L}\p{N}_#:-]|[./](?=\d))*$/u;

/** Whom a receipt is for. */
export interface Addressee {
  readonly address: string;
  readonly language: string;
}

/** Undefined if the form has no receipt, or none is due. */
export function addresseeOf(
  { settings: { receipt } }: MailingForm,
  scope: Scope,
  language: string,
): Addressee | undefined {
  if (receipt?.text === undefined || !holds(receipt.when ?? true, lenientFacts(scope))) return undefined;
  const address = scope.textOf(receipt.to);
  return isMailAddress(address) ? { address, language } : undefined;
}

/** The author's words, and of the result only what looks like a reference. A paragraph that lacks its value is left out. */
export function receiptOf(form: MailingForm, to: Addressee, values: Result['resultAttributeData']): Mail | undefined {
  const { subject, text } = form.settings.receipt ?? {};
  if (subject === undefined || text === undefined) return undefined;
  const textFor = (name: string): string => REFERENCE.exec(values[name] ?? '')?.[0] ?? '';
  const paragraphs = paragraphsOf(translate(form, text, to.language))
    .filter((paragraph) => namesInTemplate(paragraph, () => undefined, []).every(textFor))
    .map((paragraph) => fillTemplate(paragraph, textFor));
  return mailTo(form, to, fillTemplate(translate(form, subject, to.language), textFor), { paragraphs });
}

export function draftMailOf(
  form: MailingForm,
  { subject, text }: NonNullable<Receipt['draft']>,
  to: Addressee,
  link: string,
): Mail {
  const words = (written: Translatable): string => fillTemplate(translate(form, written, to.language), () => '');
  return mailTo(form, to, words(subject), { paragraphs: paragraphsOf(words(text)), link });
}

function paragraphsOf(text: string): string[] {
  return text.trim().split(/\n\s*\n/);
}

function mailTo(
  form: MailingForm,
  { address, language }: Addressee,
  subject: string,
  content: Pick<Letter, 'paragraphs' | 'link'>,
): Mail {
  const { direction, title } = describeForm(form, language);
  const line = subjectLine(subject) || subjectLine(title);
  return {
    to: [{ address }],
    subject: line,
    attachments: [],
    ...partsOf({ language, direction, title: line, ...content }),
  };
}
