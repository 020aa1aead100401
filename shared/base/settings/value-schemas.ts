import * as z from 'zod';
import { keywordFinder } from '../text/keyword.ts';
import { didYouMean, oneOf } from '../text/wording.ts';

export interface Rate {
  readonly count: number;
  readonly perSeconds: number;
}

const BYTES: ReadonlyMap<string, number> = new Map([
  ['', 1],
  ['b', 1],
  ...['k', 'm', 'g'].flatMap((prefix, index): [string, number][] => [
    [`${prefix}b`, 1024 ** (index + 1)],
    [`${prefix}ib`, 1024 ** (index + 1)],
  ]),
]);
const MILLISECONDS: ReadonlyMap<string, number> = new Map([
  ['ms', 1],
  ['s', 1000],
  ['m', 60_000],
  ['min', 60_000],
  ['h', 3_600_000],
  ['d', 86_400_000],
]);

export function parseDuration(text: string): number | undefined {
  return parseQuantity(text, MILLISECONDS);
}

function parseQuantity(text: string, units: ReadonlyMap<string, number>): number | undefined {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?)\s*([a-z]*)$/.exec(text.trim().toLowerCase()) ?? [];
  const factor = units.get(unit);
  return amount === undefined || factor === undefined ? undefined : Math.round(Number(amount) * factor);
}

/** A scalar that `read` turns into a value. Text is accepted everywhere, because `${NAME}` yields nothing else. */
export function scalar<Output>(
  read: (text: string) => Output | undefined,
  expected: string,
): z.ZodType<Output, string | number | boolean> {
  const error = `Expected ${expected}.`;
  return z.union([z.string(), z.number(), z.boolean()], { error }).transform((input, context) => {
    const output = read(String(input));
    if (output !== undefined) return output;
    context.addIssue(error);
    return z.NEVER;
  });
}

export function keyword<const Word extends string>(words: readonly Word[]): z.ZodType<Word, unknown> {
  const find = keywordFinder(words);
  const error = ({ input }: { input?: unknown }): string | undefined =>
    typeof input === 'string' ? `Expected ${oneOf(words)}.${didYouMean(input, words)}` : undefined;
  return z.preprocess((input) => (typeof input === 'string' && find(input)) || input, z.enum(words, { error }));
}

export function wholeNumber(
  least: number,
  most: number = Number.MAX_SAFE_INTEGER,
): z.ZodType<number, string | number | boolean> {
  const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
  const read = (text: string): number | undefined =>
    /^\s*\d+\s*$/.test(text) && Number(text) >= least && Number(text) <= most ? Number(text) : undefined;
  return scalar(read, `a whole number ${range}`);
}

/** Any scalar as text. To an editor that checks the file, an unquoted 7 is a number. */
export const text = scalar((value) => value, 'text');

/** With the words that YAML 1.1 has for them. */
export function parseFlag(text: string): boolean | undefined {
  if (/^\s*(true|yes|y|on)\s*$/i.test(text)) return true;
  return /^\s*(false|no|n|off)\s*$/i.test(text) ? false : undefined;
}

export const flag = scalar(parseFlag, 'true or false');

/** In bytes. */
export const size = scalar((text) => parseQuantity(text, BYTES) || undefined, 'a size such as 500KB or 25MB');

/** In milliseconds. */
export const duration = scalar((text) => parseDuration(text) || undefined, 'a time such as 500ms, 15s, 5m, 2h or 7d');

/** In milliseconds, and short enough for a timer. */
export const timeout = duration.refine((milliseconds) => milliseconds <= 3_600_000, 'Expected at most 1h.');

/** As `timeout`, but it may be nothing. */
export const pause = z.union([z.literal([0, '0', '0s']).transform(() => 0), timeout]);

export const rate = scalar((text): Rate | false | undefined => {
  if (parseFlag(text) === false) return false;
  const [, count, amount, unit] = /^\s*([1-9]\d*)\s*\/\s*([1-9]?\d?)\s*(s|m|min|h|d)\s*$/i.exec(text) ?? [];
  const period = parseDuration(`${amount || 1}${unit}`);
  return period && period <= 86_400_000 ? { count: Number(count), perSeconds: period / 1000 } : undefined;
}, 'a rate such as 600/min, or false');

/** One value, or a list of them. */
export function oneOrMore<Output, Input>(
  item: z.ZodType<Output, Input>,
  error?: string,
): z.ZodType<Output[], Input | Input[]> {
  return z.union([z.array(item).min(1, 'Expected at least one entry.'), item.transform((value) => [value])], { error });
}

export const plainName = z
  .string()
  .regex(/^[A-Za-z0-9][\w.-]*$/, 'A name is made of letters, digits, dots, dashes and underscores.');
