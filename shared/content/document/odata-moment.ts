/** The namespace of OData v2's errors, and of m:type and m:null. */
export const METADATA = 'http://schemas.microsoft.com/ado/2007/08/dataservices/metadata';

/** False for a target that is no OData service. */
export type ODataVersion = 2 | 4 | false;

/** The kinds of field for which OData v2 has a form of its own: Edm.DateTime, Edm.DateTimeOffset and Edm.Time. */
export type Moment = 'date' | 'time' | 'dateTime';

const DATE = /^(\d{4}-\d\d-\d\d)(T\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?(Z|[+-]\d\d:\d\d)?$/;
const TIME = /^(\d\d):(\d\d)(?::(\d\d))?$/;
const TICKS = /^\/Date\((-?\d{1,15})([+-]\d{1,4})?\)\/$/;
const DURATION = /^PT(?=\d)(?:(\d\d?)H)?(?:(\d\d?)M)?(?:(\d\d?)(?:\.0+)?S)?$/;

export function asMoment(kind: string | undefined): Moment | undefined {
  return kind === 'date' || kind === 'time' || kind === 'dateTime' ? kind : undefined;
}

/** The kind of a value that is written in a way that only OData has. */
export function momentIn(text: string): Moment | undefined {
  if (TICKS.test(text)) return 'date';
  return DURATION.test(text) ? 'time' : undefined;
}

/** Whether it is a date or a time that no Edm.DateTime or Edm.Time is written as, so that its property holds text. */
export function isPlainMoment(text: string): boolean {
  return /^\d{4}-\d\d-\d\d$/.test(text) || TIME.test(text);
}

/** An ISO date or time as OData v2 writes it, and any other text as it is. `sample` is what stood in its place. */
export function toOData(text: string, moment: Moment, syntax: 'XML' | 'JSON', sample: string = ''): string {
  if (moment === 'time') {
    const [, hours, minutes, seconds = '00'] = TIME.exec(text) ?? [];
    return hours === undefined ? text : `PT${hours}H${minutes}M${seconds}S`;
  }
  const [, day, time = 'T00:00:00', zone = ''] = DATE.exec(text) ?? [];
  const [, , sampleTime, sampleZone] = DATE.exec(sample) ?? [];
  const ticks = Date.parse(`${day}${time}${zone || 'Z'}`);
  // Date.parse would carry 30 February over into March.
  if (Number.isNaN(ticks) || !new Date(`${day}T00:00Z`).toISOString().startsWith(`${day}`)) return text;
  if (syntax === 'XML' || sampleTime !== undefined) return `${day}${time}${zone || (sampleZone ? 'Z' : '')}`;
  // An offset marks an Edm.DateTimeOffset.
  const hasOffset = TICKS.test(sample) ? TICKS.exec(sample)?.[2] : moment === 'dateTime' && zone;
  return `/Date(${ticks}${hasOffset ? '+0000' : ''})/`;
}

/** As `toOData`, for v4. It takes ISO 8601, but SAP's services want a time's seconds. */
export function toOData4(text: string, moment: Moment, sample: string = ''): string {
  if (moment === 'time') return text.replace(/^\d\d:\d\d$/, '$&:00');
  const [, , sampleTime] = DATE.exec(sample) ?? [];
  return sampleTime === undefined ? text : text.replace(/^\d{4}-\d\d-\d\d$/, '$&T00:00:00Z');
}

/** The ISO form of a value that OData v2 has written, and any other text as it is. */
export function fromOData(text: string): string {
  const ticks = TICKS.exec(text)?.[1];
  if (ticks !== undefined) return new Date(Number(ticks)).toISOString();
  const [duration, hours = '', minutes = '', seconds = ''] = DURATION.exec(text) ?? [];
  if (duration === undefined) return text;
  return [hours, minutes, ...(Number(seconds) > 0 ? [seconds] : [])].map((part) => part.padStart(2, '0')).join(':');
}

/** As `fromOData`, for a dateTime field. To one with no zone, an Edm.DateTime is what a clock shows, and not UTC. */
export function dateTimeFromOData(text: string, timeZone: string | undefined): string {
  const isClock = timeZone === undefined && TICKS.test(text) && !TICKS.exec(text)?.[2];
  return isClock ? fromOData(text).replace('Z', '') : fromOData(text);
}
