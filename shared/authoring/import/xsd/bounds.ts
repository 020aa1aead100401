import type { Value } from '../model.ts';
import { roundedUp, scaledText } from '../scaled-number.ts';
import type { SimpleType } from './built-in-types.ts';

/** Numbers are worked on as whole multiples of 10 to the minus this. */
const SCALE = 40;
/** How near a value may come to an exclusive bound, where the type does not limit its places. */
const FINEST_PLACES = 6;
const DAY = 86_400_000;

export type Side = 'min' | 'max';

/** The type with one more bound, if that is narrower than its own, and of a kind that a field can have. */
export function withBound(type: SimpleType, side: Side, written: string, isExclusive: boolean): SimpleType {
  const { value } = type;
  const bound = isNumeric(value) ? narrower(side, value[side], written) : /^\d{4}-\d\d-\d\d/.exec(written)?.[0];
  if (bound === undefined || value.type === 'text') return type;
  return {
    ...type,
    value: { ...value, [side]: bound },
    [side === 'min' ? 'isMinExclusive' : 'isMaxExclusive']: isExclusive,
  };
}

/** Bounds that are themselves allowed. */
export function inclusiveBounds({ value, isMinExclusive, isMaxExclusive }: SimpleType): Pick<Value, Side> {
  // Of a moment only the day is kept, which may be allowed in part.
  const isMoment = value.type === 'dateTime';
  return {
    min: value.min && inward(value, value.min, 1, isMinExclusive || isMoment),
    max: value.max && inward(value, value.max, -1, isMaxExclusive || isMoment),
  };
}

export function isNumeric({ type }: Value): boolean {
  return type === 'integer' || type === 'number';
}

function narrower(side: Side, own: string | undefined, written: string): string | undefined {
  const [next, current] = [parse(written), parse(own ?? '')];
  if (next === undefined) return undefined;
  const isWider = current !== undefined && (side === 'min' ? next < current : next > current);
  return isWider ? undefined : scaledText(next, SCALE);
}

function inward(value: Value, bound: string, direction: 1 | -1, isExclusive: boolean): string | undefined {
  if (!isNumeric(value)) {
    const time = Date.parse(bound) + (isExclusive ? direction * DAY : 0);
    return /^\d{4}-\d\d-\d\d/.exec(new Date(time).toJSON() ?? '')?.[0];
  }
  const places = value.type === 'integer' ? 0 : value.places;
  if (places === undefined && !isExclusive) return bound;
  const finest = Math.max(FINEST_PLACES, bound.split('.')[1]?.length ?? 0);
  const step = 10n ** BigInt(Math.max(0, SCALE - (places ?? finest)));
  // Mirrored, so that both sides round up.
  const least = (parse(bound) ?? 0n) * BigInt(direction) + (isExclusive ? 1n : 0n);
  return scaledText(roundedUp(least, step) * BigInt(direction), SCALE);
}

function parse(written: string): bigint | undefined {
  const match = /^([+-]?)(?=\.?\d)(\d{0,80})(?:\.(\d{0,80}))?(?:e([+-]?\d{1,2}))?$/i.exec(written);
  if (match === null) return undefined;
  const [, sign, whole, fraction = '', exponent = '0'] = match;
  const shift = SCALE - fraction.length + Number(exponent);
  const digits = BigInt(`${sign}0${whole}${fraction}`);
  return shift < 0 ? digits / 10n ** BigInt(-shift) : digits * 10n ** BigInt(shift);
}
