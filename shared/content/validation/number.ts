import type { NumberFormat, Reading } from './rules.ts';
import type { NumberParts } from './split-number.ts';
import { splitNumber } from './split-number.ts';

const LONGEST = 200;
const CANONICAL = /^-?\d+(\.\d+)?$/;

/** Reads a number as a person typed it, into digits with an optional minus and point. No float is involved. */
export function readNumber(typed: string, format: NumberFormat): Reading {
  const { places, exactPlaces, rounding, min, max } = format;
  const [parts, other] = typed.length > LONGEST ? [] : splitNumber(typed, format);
  const problem = places === 0 ? 'integer' : 'number';
  if (parts === undefined) return { problem };
  if (other) return { problem, readings: [written(parts, format), written(other, format)] };
  const { negative, whole, fraction } = parts;
  const scale = places ?? fraction.length;
  const excess = fraction.slice(scale);
  const misfit = exactPlaces ? fraction !== '' && fraction.length !== scale : excess !== '';
  if (misfit && rounding === undefined) return { problem: places === 0 ? 'integer' : 'places' };

  const kept = BigInt(whole + fraction.slice(0, scale).padEnd(scale, '0'));
  const units = kept + (roundsAway(rounding, negative, kept, excess) ? 1n : 0n);
  const digits = String(units).padStart(scale + 1, '0');
  const value =
    (negative && units > 0n ? '-' : '') + (scale > 0 ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits);
  if (min !== undefined && compareNumbers(value, min) < 0) return { problem: 'min' };
  return max !== undefined && compareNumbers(value, max) > 0 ? { problem: 'max' } : { value };
}

export function isCanonicalNumber(text: string): boolean {
  return text.length <= LONGEST && CANONICAL.test(text);
}

/** Compares two canonical numbers exactly. */
export function compareNumbers(left: string, right: string): number {
  const scale = Math.max(left.length, right.length);
  const units = (text: string): bigint => {
    const [whole = '', fraction = ''] = text.split('.');
    return BigInt(whole + fraction.padEnd(scale, '0'));
  };
  return Math.sign(Number(units(left) - units(right)));
}

/** A number as programs write it, such as 1.0E7, in the canonical form for a field. Undefined if it is none. */
export function canonicalNumber(text: string, { places }: NumberFormat): string | undefined {
  const [, sign = '', whole, fraction = '', exponent = '0'] =
    /^(-?)(\d+)(?:\.(\d+))?(?:e([+-]?\d{1,3}))?$/i.exec(text) ?? [];
  if (whole === undefined || text.length > LONGEST) return undefined;
  const point = whole.length + Number(exponent);
  const digits = '0'.repeat(Math.max(0, 1 - point)) + (whole + fraction).padEnd(point, '0');
  const [before, after] = [digits.slice(0, Math.max(1, point)), digits.slice(Math.max(1, point))];
  // Zeros past the field's places, as in 5.0 for a whole number, would break its rule.
  const kept = places === undefined ? after : after.slice(0, places) + after.slice(places).replace(/0+$/, '');
  return sign + before + (kept === '' ? '' : `.${kept}`);
}

/** Writes a canonical number as someone would type it into this field. */
export function typedNumber(
  canonical: string,
  { pageSeparator = '.', decimalSeparator = pageSeparator, exactPlaces, places = 0 }: NumberFormat,
): string {
  const [whole = '', fraction] = canonical.split('.');
  return fraction === undefined ? whole : whole + decimalSeparator + fraction.padEnd(exactPlaces ? places : 0, '0');
}

function written({ negative, whole, fraction }: NumberParts, format: NumberFormat): string {
  return typedNumber(`${negative ? '-' : ''}${whole}.${fraction}`.replace(/0+$/, '').replace(/\.$/, ''), format);
}

function roundsAway(rounding: NumberFormat['rounding'], negative: boolean, kept: bigint, excess: string): boolean {
  if (!/[1-9]/.test(excess)) return false;
  if (rounding === 'up' || rounding === 'down') return rounding === 'up';
  if (rounding === 'ceiling' || rounding === 'floor') return negative === (rounding === 'floor');
  if (!/^50*$/.test(excess)) return excess > '5';
  return rounding === 'halfUp' || (rounding === 'halfEven' && kept % 2n === 1n);
}
