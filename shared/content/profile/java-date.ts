import { dayPeriods, monthNames, nameKey, weekdayNames, zoneOffset } from './date-names.ts';

const TOKEN = /'((?:[^']|'')*)'|([A-Za-z])\2*|[^A-Za-z']+|'/g;
const NUMERIC = /^([yYdDHkKhmsSu]|[ML]{1,2}$)/;

/** A time as ISO 8601 in UTC, or undefined if the text is no such time. */
export type DateParser = (text: string) => string | undefined;

type Fields = Record<
  'year' | 'month' | 'day' | 'dayOfYear' | 'hour' | 'period' | 'minute' | 'second' | 'millisecond' | 'offset',
  number
>;

interface Piece {
  readonly source: string;
  readonly read?: (text: string) => Partial<Fields>;
}

/** Compiles a pattern of Java's SimpleDateFormat, or throws. A time with no zone is in UTC. */
export function javaDateParser(pattern: string, locale: string): DateParser {
  const tokens = [...pattern.matchAll(TOKEN)];
  const pieces = tokens.map(([token, quoted, letter], index): Piece => {
    if (token === "'") throw new Error('a quote is not closed');
    if (letter === undefined)
      return { source: literal(quoted === undefined ? token : quoted.replaceAll("''", "'") || "'") };
    // As in Java, the count of letters fixes a number's width only where another number follows at once.
    return fieldPiece(token, NUMERIC.test(tokens[index + 1]?.[0] ?? '') ? `\\d{${token.length}}` : '\\d{1,9}', locale);
  });
  const expression = new RegExp(`^${pieces.map(({ source }) => `(${source})`).join('')}$`, 'iu');
  return (text) => {
    const match = text.length > 200 ? null : expression.exec(text.trim());
    if (match === null) return undefined;
    const fields: Fields = {
      year: 1970,
      month: 1,
      day: 1,
      dayOfYear: 1,
      hour: 0,
      period: 0,
      minute: 0,
      second: 0,
      millisecond: 0,
      offset: 0,
    };
    for (const [index, { read }] of pieces.entries()) Object.assign(fields, read?.(match[index + 1] ?? ''));
    return toIso(fields);
  };
}

function fieldPiece(token: string, digits: string, locale: string): Piece {
  const number = (field: keyof Fields, convert: (value: number) => number = (value) => value): Piece => ({
    source: digits,
    read: (text) => ({ [field]: convert(Number(text)) }),
  });
  const named = (field: keyof Fields, names: ReadonlyMap<string, number>): Piece => ({
    source: anyOf(names.keys()),
    read: (text) => ({ [field]: names.get(nameKey(text)) ?? Number.NaN }),
  });
  switch (token.charAt(0)) {
    case 'y':
    case 'Y':
      return {
        source: digits,
        read: (text) => ({ year: token.length <= 2 && text.length === 2 ? nearYear(Number(text)) : Number(text) }),
      };
    case 'M':
    case 'L':
      return token.length < 3 ? number('month') : named('month', monthNames(locale));
    case 'd':
      return number('day');
    case 'D':
      return number('dayOfYear');
    case 'H':
    case 'K':
      return number('hour');
    case 'k':
      return number('hour', (hour) => (hour === 24 ? 0 : hour));
    case 'h':
      return number('hour', (hour) => (hour === 12 ? 0 : hour));
    case 'a':
      return named('period', dayPeriods(locale));
    case 'm':
      return number('minute');
    case 's':
      return number('second');
    case 'S':
      return { source: digits, read: (text) => ({ millisecond: Number(text.padEnd(3, '0').slice(0, 3)) }) };
    case 'z':
    case 'Z':
    case 'X':
      return {
        source: '[a-z]{0,3}[+-]\\d\\d?(?::?\\d\\d)?|[a-z]{1,4}',
        read: (text) => ({ offset: zoneOffset(text) }),
      };
    case 'E':
      return { source: anyOf(weekdayNames(locale)) };
    case 'u':
      return { source: digits };
    case 'G':
      return { source: 'AD|CE|n\\. Chr\\.' };
    default:
      throw new Error(`the letter ${token.charAt(0)} is not supported`);
  }
}

// Java puts a two-digit year within the 80 years before now and the 20 after.
function nearYear(twoDigits: number): number {
  const earliest = new Date().getUTCFullYear() - 80;
  return earliest + ((twoDigits - (earliest % 100) + 100) % 100);
}

function toIso({
  year,
  month,
  day,
  dayOfYear,
  hour,
  period,
  minute,
  second,
  millisecond,
  offset,
}: Fields): string | undefined {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  const isReal =
    date.getUTCMonth() === month - 1 &&
    date.getUTCDate() === day &&
    hour < 24 &&
    minute < 60 &&
    second <= 60 &&
    dayOfYear <= 366;
  date.setUTCHours((dayOfYear - 1) * 24 + (hour < 12 ? hour + period : hour), minute - offset, second, millisecond);
  return isReal && year <= 9999 && !Number.isNaN(period + date.getTime()) ? date.toISOString() : undefined;
}

function anyOf(names: Iterable<string>): string {
  return `(?:${[...new Set(names)]
    .sort((a, b) => b.length - a.length)
    .map(literal)
    .join('|')})\\.?`;
}

function literal(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&').replace(/\s+/g, '\\s+');
}
