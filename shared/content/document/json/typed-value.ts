import { JsonNumber } from '#shared/base/text/json-number.ts';
import { MisfitError } from '../document.ts';
import type { JsonValue } from './parse.ts';

// What HTML's number input may send. JSON itself allows no plus, leading zeros or bare point.
const NUMBER = /^(?:\+|(-))?(\d*)(\.\d+)?([eE][+-]?\d+)?$/;
// A ticked checkbox with no value of its own sends "on".
const BOOLEANS: ReadonlyMap<string, boolean> = new Map(Object.entries({ true: true, on: true, false: false }));

/** Text as a value of the type that the template has in its place. */
export function typedLike(current: JsonValue, text: string): JsonValue {
  if (current instanceof JsonNumber) {
    const digits = jsonDigits(text);
    if (digits === undefined) throw new MisfitError('number', 'Enter a number.');
    return new JsonNumber(digits);
  }
  if (typeof current === 'boolean') {
    const value = BOOLEANS.get(text.trim().toLowerCase());
    if (value === undefined) throw new MisfitError('boolean', 'Enter true or false.');
    return value;
  }
  if (current === null || typeof current === 'string') return text;
  throw new MisfitError('structure', 'Text cannot replace a list or an object.');
}

/** The text as JSON writes that number, with every digit kept. Undefined if it is none. */
export function jsonDigits(text: string): string | undefined {
  const [, sign = '', whole = '', fraction = '', exponent = ''] = NUMBER.exec(text.trim()) ?? [];
  return whole + fraction === '' ? undefined : sign + (whole.replace(/^0+/, '') || '0') + fraction + exponent;
}
