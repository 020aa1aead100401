import type { DateFormat, Reading } from './rules.ts';
import { tidy } from './tidy.ts';

const ISO = /^(?<Y>\d{4})-(?<M>\d\d)-(?<D>\d\d)$/;
const LOOSE_ISO = /^(?<Y>\d{4})(?: ?- ?| )(?<M>\d\d?)(?: ?- ?| )(?<D>\d\d?)$/;
const TOKENS = /YYYY|MM?|DD?/g;

/** Reads a date in the field's layout or in ISO 8601, into ISO 8601. */
export function readDate(typed: string, { layout, min, max }: DateFormat): Reading {
  const own = layout === undefined ? null : layoutPattern(layout).exec(typed);
  const { Y, M, D } = (ISO.exec(typed) ?? own ?? LOOSE_ISO.exec(typed))?.groups ?? {};
  const value = `${Y}-${M?.padStart(2, '0')}-${D?.padStart(2, '0')}`;
  if (!isIsoDate(value)) return { problem: 'date' };
  if (min !== undefined && value < min) return { problem: 'min' };
  return max !== undefined && value > max ? { problem: 'max' } : { value };
}

export function isIsoDate(text: string): boolean {
  // Date rolls 30 February over into March, so compare what comes back.
  return ISO.test(text) && text >= '0001' && new Date(text).toJSON()?.startsWith(text) === true;
}

export function isDateLayout(layout: string): boolean {
  const parts = Array.from(layout.matchAll(TOKENS), ([token]) => token[0]);
  return parts.sort().join('') === 'DMY' && !/[\p{L}\d]/u.test(layout.replace(TOKENS, ''));
}

export function typedDate(iso: string, layout = 'YYYY-MM-DD'): string {
  const parts = ISO.exec(iso)?.groups;
  return parts === undefined ? iso : layout.replace(TOKENS, (token) => parts[token.charAt(0)] ?? token);
}

// Where separators mark the parts, a leading zero may be left out. Spaces may stand around a separator, or for it.
// Another separator is refused: it is a sign of another order.
function layoutPattern(layout: string): RegExp {
  const digits = /[YMD]{5}|DM|MD/.test(layout) ? '{2}' : '{1,2}';
  const source = tidy(layout).replace(/YYYY|MM?|DD?|[^YMD]+/g, (token) => {
    if (/[YMD]/.test(token)) return `(?<${token[0]}>\\d${token === 'YYYY' ? '{4}' : digits})`;
    const sign = token.trim().replace(/./g, '\\$&');
    return sign === '' ? ' {1,3}' : `(?: {0,3}${sign} {0,3}| {1,3})`;
  });
  return new RegExp(`^${source}\\.?$`);
}
