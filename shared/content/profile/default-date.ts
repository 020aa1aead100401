import { type DateParser, javaDateParser } from './java-date.ts';

const ISO = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?)? ?(Z|[+-]\d\d(?::?\d\d)?)?$/i;
const MAIL = /^(?:[a-z]{3}, *)?(\d\d? [a-z]{3} \d{2,4} \d\d?:\d\d)(:\d\d)? (\S+)$/i;
const EPOCH = /^(?:\/Date\((-?\d{1,15})(?:[+-]\d{4})?\)\/|(\d{12,13}))$/;

let iso: DateParser | undefined;
let mail: DateParser | undefined;

/** For a Date with no Format: ISO 8601, the dates of mail and RSS, OData's /Date(…)/, and milliseconds since 1970. */
export function parseCommonDate(text: string): string | undefined {
  const trimmed = text.trim();
  const [, day, time = '00:00', seconds = '00', fraction = '0', zone = 'Z'] = ISO.exec(trimmed) ?? [];
  if (day !== undefined) {
    iso ??= javaDateParser('yyyy-MM-dd HH:mm:ss.S X', 'en');
    return iso(`${day} ${time}:${seconds}.${fraction} ${zone}`);
  }
  const [, start, mailSeconds = ':00', mailZone] = MAIL.exec(trimmed) ?? [];
  if (start !== undefined) {
    mail ??= javaDateParser('d MMM yy HH:mm:ss z', 'en');
    return mail(`${start}${mailSeconds} ${mailZone}`);
  }
  const [, odata, plain] = EPOCH.exec(trimmed) ?? [];
  return (odata ?? plain) && new Date(Number(odata ?? plain)).toISOString();
}
