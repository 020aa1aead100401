import type { FieldFormat, Reading, RuleCode, TextType } from './rules.ts';
import { tidy, withoutInvisibles, withPlainSigns, withPlainSpaces } from './tidy.ts';
import { readUrl } from './url.ts';

// RFC 5321 and, for letters beyond ASCII, RFC 6531. Quoted names and address literals are left out.
const MAILBOX_PART = /^[\w!#$%&'*+/=?^`{|}~\p{L}\p{M}\p{N}-]+$/u;
const DOMAIN_LABEL = /^(?!-)[\p{L}\p{M}\p{N}-]{1,63}$/u;
const LONGEST_PHONE_NUMBER = 100;
const OCTET = /^(25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)$/;

const CHECKS: Readonly<Record<Exclude<TextType, 'text' | 'url'>, readonly [RuleCode, (text: string) => boolean]>> = {
  letters: ['letters', (text) => /^[\p{L}\p{M}\p{Join_Control} \u3000]*$/u.test(text)],
  lettersAndDigits: ['lettersAndDigits', (text) => /^[\p{L}\p{M}\p{Nd}\p{Join_Control} \u3000]*$/u.test(text)],
  email: ['email', isEmail],
  asciiEmail: ['email', (text) => !/[^!-~]/.test(text) && isEmail(text)],
  germanPostcode: ['postcode', (text) => /^\d{5}$/.test(text)],
  phone: ['phone', isPhoneNumber],
  ipv4: [
    'ipv4',
    (text) => text.length < 16 && text.split('.').length === 4 && text.split('.').every((part) => OCTET.test(part)),
  ],
};

/** What was typed, without what a keyboard or a clipboard has added that a field of this type cannot mean. */
export function tidyAs(type: FieldFormat['kind'], typed: string): string {
  switch (type) {
    case 'letters':
    case 'lettersAndDigits':
      // Japanese names are written with the wide space.
      return withoutInvisibles(typed).split('\u3000').map(withPlainSpaces).join('\u3000');
    case 'email':
    case 'asciiEmail':
      // Another script's digits make another address.
      return withPlainSigns(typed).replace(/^mailto:/i, '');
    case 'url':
      return withoutInvisibles(typed);
    default:
      return tidy(typed);
  }
}

/** `text` has been tidied. */
export function readText(text: string, type: TextType): Reading {
  if (type === 'text') return { value: text };
  if (type === 'url') return readUrl(text);
  const [problem, holds] = CHECKS[type];
  return holds(text) ? { value: text } : { problem };
}

function isPhoneNumber(text: string): boolean {
  if (text.length > LONGEST_PHONE_NUMBER) return false;
  const withoutBrackets = text.replace(/\( ?(\+?\d[\d -]*)\)/g, '$1');
  return /^(\+ ?)?\d([ ./-]{0,3}\d){2,19}$/.test(withoutBrackets);
}

function isEmail(text: string): boolean {
  const [mailbox = '', domain = '', ...more] = text.length > 254 ? [] : text.split('@');
  const labels = domain.split('.');
  const validDomain =
    labels.length > 1 &&
    !/\.\d+$/.test(domain) &&
    labels.every((label) => DOMAIN_LABEL.test(label) && !label.endsWith('-'));
  return (
    more.length === 0 &&
    validDomain &&
    mailbox.length <= 64 &&
    mailbox.split('.').every((part) => MAILBOX_PART.test(part))
  );
}
