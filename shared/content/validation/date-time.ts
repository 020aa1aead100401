import { isIsoDate, readDate } from './date.ts';
import type { DateTimeFormat, Reading } from './rules.ts';
import { readTime } from './time.ts';
import { instantOf, offsetAt, readOffset, writeOffset } from './time-zone.ts';

const PARTS = /^(\d{4}[ -]{1,3}\d\d?[ -]{1,3}\d\d?)(?:T|,? {1,3})(\d.{0,39})$/i;
const OFFSET = /(?<=:\d\d(?:[.,]\d+)?) ?(?:Z|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)$/i;
const FRACTION = /(?<=:\d\d:\d\d)[.,]\d+$/;
const COMPARABLE = /^(\d{4}-\d\d-\d\dT)?(\d\d:\d\d)(:\d\d)?(Z|[+-]\d\d:\d\d)?$/;

/** Reads a date with a time into ISO 8601, with seconds, and with the offset of the field's zone if it has one. */
export function readDateTime(typed: string, { timeZone, min, max }: DateTimeFormat): Reading {
  const [, day = '', rest = ''] = PARTS.exec(typed) ?? [];
  const date = readDate(day, { kind: 'date' });
  const time = readTime(rest.replace(OFFSET, '').replace(FRACTION, ''), { kind: 'time', seconds: true });
  if ('problem' in date || 'problem' in time) return { problem: 'dateTime' };
  const reading = inZone(`${date.value}T${time.value}`, OFFSET.exec(rest)?.[0], timeZone);
  if ('problem' in reading) return reading;
  if (min !== undefined && clockOf(reading.value) < min) return { problem: 'min' };
  return max !== undefined && clockOf(reading.value) > max ? { problem: 'max' } : reading;
}

/** A canonical value without its offset. */
export function clockOf(value: string): string {
  return value.slice(0, 19);
}

/** As the field's control holds it. What the field would refuse stays as it is. */
export function typedDateTime(text: string, { timeZone }: DateTimeFormat): string {
  const format: DateTimeFormat = { kind: 'dateTime', timeZone };
  const reading = readDateTime(text, format);
  if ('problem' in reading) return text;
  const shown = clockOf(reading.value).replace(/:00$/, '');
  const readBack = readDateTime(shown, format);
  // In the hour that the clocks repeat, only the offset tells that the second time is meant.
  return 'value' in readBack && readBack.value === reading.value ? shown : reading.value;
}

/** The order of two times, or two dates with times: as instants if both have an offset, and else as clocks show them. */
export function compareTimes(a: string, b: string): number | undefined {
  const [first, second] = [COMPARABLE.exec(a), COMPARABLE.exec(b)];
  if (!first || !second || Boolean(first[1]) !== Boolean(second[1])) return undefined;
  const ticks = ([, day = '1970-01-01T', time, seconds = ':00', offset]: RegExpExecArray): number =>
    Date.parse(`${day}${time}${seconds}${first[4] && second[4] ? offset : 'Z'}`);
  const order = ticks(first) - ticks(second);
  return Number.isNaN(order) ? undefined : order;
}

function inZone(clock: string, givenOffset: string | undefined, timeZone: string | undefined): Reading {
  if (timeZone === undefined) return givenOffset === undefined ? { value: clock } : { problem: 'offset' };
  const ticks = Date.parse(`${clock}Z`);
  const instant = givenOffset === undefined ? instantOf(ticks, timeZone) : ticks - readOffset(givenOffset);
  if (instant === undefined) return { problem: 'skippedTime' };
  const offset = offsetAt(instant, timeZone);
  const converted = clockOf(new Date(instant + offset).toISOString());
  // Converting can lead out of the years 1 to 9999.
  return isIsoDate(converted.slice(0, 10))
    ? { value: converted + writeOffset(offset, timeZone) }
    : { problem: 'dateTime' };
}
