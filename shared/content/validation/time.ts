import type { Reading, TimeFormat } from './rules.ts';

const TIME = /^(\d\d?)(?: ?([:.h]) ?([0-5]\d)(?: ?\2 ?([0-5]\d))?)?(?: ?([ap])\.? ?m\.?| uhr)?$/i;

/** Reads a time of day into HH:MM. Seconds other than 00 are kept, since they were meant. */
export function readTime(text: string, format: TimeFormat): Reading {
  const [, written, , minutes, seconds = '00', half] = TIME.exec(text) ?? [];
  const hour = hourOfDay(Number(written), half?.toLowerCase());
  // A bare number may be a count of anything.
  if (hour === undefined || (minutes === undefined && half === undefined)) return { problem: 'time' };
  const value = `${String(hour).padStart(2, '0')}:${minutes ?? '00'}`;
  return { value: seconds === '00' && !format.seconds ? value : `${value}:${seconds}` };
}

function hourOfDay(hour: number, half: string | undefined): number | undefined {
  if (half === 'a') return hour <= 12 ? hour % 12 : undefined;
  if (half === 'p') return hour >= 1 && hour <= 23 ? (hour % 12) + 12 : undefined;
  return hour <= 23 ? hour : undefined;
}
