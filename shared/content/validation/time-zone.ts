const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;
const OFFSET = /([+-])(\d\d):?(\d\d)?/;

// Making one is slow. The names come from the forms' files, so there are few.
const formatters = new Map<string, Intl.DateTimeFormat>();

/** The zone's name as Intl has it, or undefined if it knows none such. */
export function knownTimeZone(name: string): string | undefined {
  try {
    return formatterOf(name).resolvedOptions().timeZone;
  } catch {
    return undefined;
  }
}

/** How many milliseconds "+01:00", "-0330" or "Z" is ahead of UTC. */
export function readOffset(text: string): number {
  const [, sign = '+', hours = '0', minutes = '0'] = OFFSET.exec(text) ?? [];
  return (Number(hours) * 60 + Number(minutes)) * (sign === '-' ? -MINUTE : MINUTE);
}

export function writeOffset(offset: number, timeZone: string): string {
  if (timeZone === 'UTC') return 'Z';
  return `${offset < 0 ? '-' : '+'}${new Date(Math.abs(offset)).toISOString().slice(11, 16)}`;
}

export function offsetAt(instant: number, timeZone: string): number {
  const parts = formatterOf(timeZone).formatToParts(instant);
  return readOffset(parts.find(({ type }) => type === 'timeZoneName')?.value.replace('\u2212', '-') ?? '');
}

/** When the zone's clocks first show this, which is given as if it were UTC. Undefined if they skip it. */
export function instantOf(clock: number, timeZone: string): number | undefined {
  return [clock - DAY, clock + DAY]
    .map((near) => clock - offsetAt(near, timeZone))
    .find((instant) => instant + offsetAt(instant, timeZone) === clock);
}

function formatterOf(timeZone: string): Intl.DateTimeFormat {
  const formatter = formatters.get(timeZone) ?? new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
  formatters.set(timeZone, formatter);
  return formatter;
}
