import * as z from 'zod';
import { badParameter } from '#shared/base/result/errors.ts';
import { quote } from '#shared/base/text/wording.ts';

const DAY = 24 * 3600 * 1000;
const day = z.iso.date();
const instant = z.union([z.iso.datetime({ offset: true }), z.iso.datetime({ offset: true, precision: -1 })]);

/** As an operator types it. A day is a whole day in UTC, at either end. A time must name its zone. */
export interface Period {
  readonly since?: string;
  readonly until?: string;
}

export function rangeOf({ since, until }: Period): { since?: number; until?: number } {
  return { since: timeOf(since, 0), until: timeOf(until, DAY) };
}

function timeOf(text: string | undefined, intoDay: number): number | undefined {
  if (text === undefined) return undefined;
  if (day.safeParse(text).success) return Date.parse(text) + intoDay;
  if (instant.safeParse(text).success) return Date.parse(text);
  throw badParameter(`Expected a day such as 2026-03-31, or a time such as 2026-03-31T14:00Z, not ${quote(text)}.`);
}
