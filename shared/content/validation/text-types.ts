import type { Reading, RuleCode, TextType } from './rules.ts';

// RFC 5321 and, for letters beyond ASCII, RFC 6531. Quoted names and address literals are left out.
const MAILBOX_PART = /^[\w!#$%&'*+/=?^`{|}~\p{L}\p{M}\p{N}-]+$/u;
const DOMAIN_LABEL = /^(?!-)[\p{L}\p{M}\p{N}-]{1,63}$/u;
const OCTET = /^(25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)$/;

const CHECKS: Readonly<Record<Exclude<TextType, 'text' | 'time'>, readonly [RuleCode, (text: string) => boolean]>> = {
  letters: ['letters', (text) => !/[^\p{L}\p{M} ]/u.test(text)],
  lettersAndDigits: ['lettersAndDigits', (text) => !/[^\p{L}\p{M}\p{Nd} ]/u.test(text)],
  email: ['email', isEmail],
  asciiEmail: ['email', (text) => !/[^!-~]/.test(text) && isEmail(text)],
  germanPostcode: ['postcode', (text) => /^\d{5}$/.test(text)],
  phone: ['phone', (text) => /^\+?\d([ \u00a0./-]{0,3}\d){2,19}$/.test(text)],
  url: ['url', (text) => /^(https?|ftp):\/\/[^/]/i.test(text) && !/[\s\\]/.test(text) && URL.canParse(text)],
  ipv4: [
    'ipv4',
    (text) => text.length < 16 && text.split('.').length === 4 && text.split('.').every((part) => OCTET.test(part)),
  ],
};

export function readText(typed: string, type: TextType): Reading {
  if (type === 'text') return { value: typed };
  if (type === 'time')
    return /^([01]?\d|2[0-3]):[0-5]\d$/.test(typed) ? { value: typed.padStart(5, '0') } : { problem: 'time' };
  const [problem, holds] = CHECKS[type];
  return holds(typed) ? { value: typed } : { problem };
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
