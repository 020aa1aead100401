import type { NumberFormat, Reading } from './rules.ts';

const LONGEST = 200;
const CANONICAL = /^-?\d+(\.\d+)?$/;
// A thousand and something to some people, and a little over one to others.
const AMBIGUOUS = /^[1-9]\d{0,2},\d{3}$/;

/** Reads a number as a person typed it, into digits with an optional minus and point. No float is involved. */
export function readNumber(typed: string, format: NumberFormat): Reading {
  const { places, exactPlaces, rounding, min, max } = format;
  const parts = typed.length > LONGEST ? undefined : splitNumber(typed, format);
  if (parts === undefined) return { problem: places === 0 ? 'integer' : 'number' };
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

/** Writes a canonical number as someone would type it into this field. */
export function typedNumber(
  canonical: string,
  { decimalSeparator = '.', exactPlaces, places = 0 }: NumberFormat,
): string {
  const [whole = '', fraction] = canonical.split('.');
  return fraction === undefined ? whole : whole + decimalSeparator + fraction.padEnd(exactPlaces ? places : 0, '0');
}

function splitNumber(
  typed: string,
  format: NumberFormat,
): { negative: boolean; whole: string; fraction: string } | undefined {
  const { decimalSeparator, unit } = format;
  const [, sign = '', rest = ''] = /^([-+−]?)\s*(.*)$/s.exec(withoutUnit(typed, unit)) ?? [];
  const unsigned = sign && withoutUnit(typed, unit) === typed ? withoutUnit(rest, unit) : rest;
  if (decimalSeparator === undefined && AMBIGUOUS.test(unsigned)) return undefined;
  const [grouped = '', fraction, ...more] = unsigned.split(decimalSeparator ?? /[.,]/);
  const whole = ungroup(grouped, format);
  const wellFormed = fraction === undefined ? /^\d+$/.test(whole) : /^\d*$/.test(whole) && /^\d+$/.test(fraction);
  return wellFormed && more.length === 0
    ? { negative: sign !== '' && sign !== '+', whole: whole || '0', fraction: fraction ?? '' }
    : undefined;
}

function withoutUnit(text: string, unit: string | undefined): string {
  if (unit && text.startsWith(unit)) return text.slice(unit.length).trim();
  return unit && text.endsWith(unit) ? text.slice(0, -unit.length).trim() : text;
}

// Separators in the wrong places stay, and fail: with "." for groups, 1.5 must not become 15.
function ungroup(text: string, { groupSeparator, groupSize }: NumberFormat): string {
  if (groupSeparator === undefined) return text;
  const groups = text.split(groupSeparator.trim() === '' ? /\s/ : groupSeparator);
  // Groups of two end in one of three, as in India.
  const layout = new RegExp(
    `^[1-9]\\d{0,${groupSize - 1}}(_\\d{${groupSize}})*_\\d{${groupSize},${Math.max(3, groupSize)}}$`,
  );
  return !text.includes('_') && layout.test(groups.join('_')) ? groups.join('') : text;
}

function roundsAway(rounding: NumberFormat['rounding'], negative: boolean, kept: bigint, excess: string): boolean {
  if (!/[1-9]/.test(excess)) return false;
  if (rounding === 'up' || rounding === 'down') return rounding === 'up';
  if (rounding === 'ceiling' || rounding === 'floor') return negative === (rounding === 'floor');
  if (!/^50*$/.test(excess)) return excess > '5';
  return rounding === 'halfUp' || (rounding === 'halfEven' && kept % 2n === 1n);
}
