import { quote } from '#shared/base/text/wording.ts';
import type { Value } from '../../model.ts';
import { roundedUp, scaledText } from '../../scaled-number.ts';
import type { Schema } from './schema.ts';

/** Numbers are held as whole multiples of ten to the minus this, so that no digit is lost. */
const SCALE = 20;
const ONE = 10n ** BigInt(SCALE);
/** How far inside an exclusive bound a number without a step must be. */
const MARGIN = ONE / 1_000_000n;
const MOST_DIGITS = 24;
const MOST_OPTIONS = 30n;

const RANGES: ReadonlyMap<string, readonly [least: bigint, most?: bigint]> = new Map([
  ['int8', [-128n, 127n]],
  ['uint8', [0n, 255n]],
  ['int16', [-32_768n, 32_767n]],
  ['uint16', [0n, 65_535n]],
  ['int32', [-2_147_483_648n, 2_147_483_647n]],
  ['uint32', [0n, 4_294_967_295n]],
  ['uint64', [0n]],
]);

export function numberRules(schema: Schema, name: string, isInteger: boolean): Omit<Value, 'kind'> {
  const [multiple] = numbersAt(schema, 'multipleOf').filter((each) => each > 0n);
  const step = isInteger && (multiple === undefined || multiple % ONE !== 0n) ? ONE : multiple;
  const [least, most] = RANGES.get(schema.first('format')?.text ?? '') ?? [];
  const min = boundOf(schema, 'minimum', step) ?? (least === undefined ? undefined : least * ONE);
  const max = boundOf(schema, 'maximum', step) ?? (most === undefined ? undefined : most * ONE);
  const isWhole = step !== undefined && step % ONE === 0n;
  const rules = {
    type: isWhole ? 'integer' : 'number',
    min: min === undefined ? undefined : written(min),
    max: max === undefined ? undefined : written(max),
    places: step === undefined || isWhole ? undefined : written(step).split('.')[1]?.length,
  } as const;
  if (step === undefined || /^(0\.0*)?1$/.test(written(step))) return rules;
  if (min !== undefined && max !== undefined && min <= max && (max - min) / step < MOST_OPTIONS) {
    const length = Number((max - min) / step) + 1;
    const options = Array.from({ length }, (_, index) => ({ value: written(min + BigInt(index) * step) }));
    return { type: rules.type, options };
  }
  schema.all.note(`${quote(name)} must be a multiple of ${written(step)}, which the form does not check.`);
  const above = min !== undefined && min > step ? min : step;
  return { ...rules, example: written(max !== undefined && max < above ? max : above) };
}

/** The strictest bound, as the last value that is allowed. It is worked out as a minimum, mirrored for a maximum. */
function boundOf(schema: Schema, keyword: 'minimum' | 'maximum', step: bigint | undefined): bigint | undefined {
  const sign = keyword === 'minimum' ? 1n : -1n;
  const exclusive = keyword === 'minimum' ? 'exclusiveMinimum' : 'exclusiveMaximum';
  const inside = (bound: bigint | undefined, isExclusive: boolean): bigint[] => {
    if (bound === undefined) return [];
    if (step === undefined) return [sign * bound + (isExclusive ? MARGIN : 0n)];
    return [roundedUp(sign * bound + (isExclusive ? 1n : 0n), step)];
  };
  // Up to 3.0 the exclusive keyword is a flag for the other. From 3.1 it is a bound itself.
  const bounds = schema.layers.flatMap((layer) => [
    ...inside(parsed(layer.get(keyword)?.text), layer.get(exclusive)?.isTrue ?? false),
    ...inside(parsed(layer.get(exclusive)?.text), true),
  ]);
  const [strictest] = bounds.sort((a, b) => Number(b - a));
  return strictest === undefined ? undefined : sign * strictest;
}

function numbersAt(schema: Schema, keyword: string): bigint[] {
  return schema.each(keyword).flatMap(({ text }) => parsed(text) ?? []);
}

/** Undefined too for what is only the end of a float's range. */
function parsed(text: string = ''): bigint | undefined {
  const [, sign, whole, fraction = '', exponent = '0'] = /^(-?)(\d+)(?:\.(\d+))?(?:e([+-]?\d+))?$/i.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const point = whole.length + Number(exponent);
  if (point > MOST_DIGITS) return undefined;
  const length = Math.max(0, point + SCALE);
  return BigInt(`${sign}0${(whole + fraction).padEnd(length, '0').slice(0, length)}`);
}

function written(number: bigint): string {
  return scaledText(number, SCALE);
}
