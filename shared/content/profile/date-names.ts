// Abbreviations that mean one thing. BST and IST do not.
const ZONE_HOURS: Readonly<Record<string, number>> = {
  z: 0,
  ut: 0,
  utc: 0,
  gmt: 0,
  wet: 0,
  west: 1,
  cet: 1,
  mez: 1,
  cest: 2,
  mesz: 2,
  eet: 2,
  eest: 3,
  msk: 3,
  jst: 9,
  est: -5,
  edt: -4,
  cst: -6,
  cdt: -5,
  mst: -7,
  mdt: -6,
  pst: -8,
  pdt: -7,
};

/** A zone's minutes east of UTC, or NaN. */
export function zoneOffset(zone: string): number {
  const [, name = '', sign = '+', hours = '0', minutes = '0'] =
    /^([a-z]*)(?:([+-])(\d\d?):?(\d\d)?)?$/.exec(zone.toLowerCase()) ?? [];
  const base = name === '' ? 0 : (ZONE_HOURS[name] ?? Number.NaN);
  return base * 60 + Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes));
}

/** Names are looked up in lower case, without the dot that ends an abbreviation. */
export function nameKey(name: string): string {
  return name.toLowerCase().replace(/\s/g, ' ').replace(/\.$/, '');
}

/** Every spelling of the months in a locale: long and short, in a date and alone. */
export function monthNames(locale: string): Map<string, number> {
  const names = new Map<string, number>();
  const starts = new Map<string, number>();
  for (let month = 1; month <= 12; month += 1) {
    for (const name of spellings(locale, 'month', Date.UTC(2001, month - 1, 15))) {
      names.set(name, month);
      // Locale data changes between releases: "Sep" became "Sept". Three letters do where they are unique.
      const start = name.slice(0, 3);
      starts.set(start, (starts.get(start) ?? month) === month ? month : Number.NaN);
    }
  }
  return new Map([...starts, ...names]);
}

export function weekdayNames(locale: string): string[] {
  return [1, 2, 3, 4, 5, 6, 7].flatMap((day) => spellings(locale, 'weekday', Date.UTC(2001, 0, day)));
}

/** The hours that each half of the day adds. */
export function dayPeriods(locale: string): Map<string, number> {
  const format = new Intl.DateTimeFormat(locale, { hour: 'numeric', hour12: true, timeZone: 'UTC' });
  const nameAt = (hour: number): string =>
    nameKey(format.formatToParts(hour * 3_600_000).find(({ type }) => type === 'dayPeriod')?.value ?? '');
  return new Map([
    ['am', 0],
    ['pm', 12],
    [nameAt(9), 0],
    [nameAt(15), 12],
  ]);
}

function spellings(locale: string, part: 'month' | 'weekday', time: number): string[] {
  return (['long', 'short'] as const).flatMap((width) => {
    const format = (context: Intl.DateTimeFormatOptions): Intl.DateTimeFormat =>
      new Intl.DateTimeFormat(locale, { [part]: width, ...context, calendar: 'gregory', timeZone: 'UTC' });
    const inDate = format({ day: 'numeric' })
      .formatToParts(time)
      .find(({ type }) => type === part)?.value;
    return [format({}).format(time), ...(inDate ? [inDate] : [])].map(nameKey);
  });
}
