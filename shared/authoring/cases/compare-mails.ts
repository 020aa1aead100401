import type { Mail } from '#shared/io/mail/mail.ts';
import { differences } from './differences.ts';
import type { Case } from './schema.ts';

type ExpectedMail = NonNullable<Case['mails']>[number];

export function compareMails(mails: readonly Mail[], expected: Case['mails']): string[] {
  if (expected === undefined) return [];
  if (mails.length !== expected.length) {
    const seen = mails.map((mail) => `${JSON.stringify(mail.subject)} to ${recipientsOf(mail).join(', ')}`);
    const got = mails.length > 0 ? `${mails.length}: ${seen.join('; ')}` : 'none';
    return [`mails: expected ${expected.length || 'none'}, got ${got}`];
  }
  return mails.flatMap((mail, index) => compareMail(`mails[${index}]`, mail, expected[index] ?? {}));
}

function compareMail(path: string, mail: Mail, { contains = [], subject, ...expected }: ExpectedMail): string[] {
  const actual = { ...mail, to: recipientsOf(mail), attachments: mail.attachments.map(({ filename }) => filename) };
  const text = inOneLine(mail.text);
  const missing = contains.filter((words) => !text.includes(inOneLine(words)));
  return [
    ...differences(path, actual, expected),
    ...differences(`${path}.subject`, inOneLine(mail.subject), subject && inOneLine(subject)),
    ...missing.map((words) => `${path}.contains: ${JSON.stringify(words)} is not in ${JSON.stringify(text)}`),
  ];
}

function recipientsOf({ to }: Mail): string[] {
  return to.map(({ address }) => address);
}

/** Also the same however an editor has stored its accents. */
function inOneLine(text: string): string {
  return text.normalize().replace(/\s+/g, ' ').trim();
}
