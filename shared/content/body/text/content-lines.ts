import { quote } from '#shared/base/text/wording.ts';
import type { FieldFormat } from '../../validation/rules.ts';
import type { BodyValues } from '../body.ts';
import type { Fill, Filler, TextWriter } from '../filler.ts';
import { combine, joinTexts } from '../filler.ts';
import type { Pieces, ReferenceReader } from '../references.ts';
import { splitOutsideQuotes } from './split.ts';

const LONGEST_LINE_BYTES = 75;
const DATE_PROPERTIES =
  /^(DT(START|END|STAMP)|DUE|COMPLETED|CREATED|LAST-MODIFIED|RECURRENCE-ID|EXDATE|RDATE|RRULE|TRIGGER)$/i;
// vCard 3.0 has these with dashes, and 4.0 without.
const CARD_DATE_PROPERTIES = /^(BDAY|ANNIVERSARY)$/i;
const CARET_ESCAPES: Readonly<Record<string, string>> = { '^': '^^', '"': "^'", '\n': '^n' };

interface Property {
  readonly name: string;
  /** Each as written, or its name and the pieces of its value. */
  readonly parameters: readonly (string | readonly [name: string, pieces: Pieces])[];
  readonly value: Pieces;
  /** Whether dates and times are written without their separators. */
  readonly compactsDates: boolean;
}

/** A property, or what stands from a BEGIN to its END. */
type Part = Property | Part[];

/** vCard (RFC 6350) and iCalendar (RFC 5545), which share their syntax. */
export function contentLines(text: string, reader: ReferenceReader): TextWriter {
  const lines = text
    .replace(/\r?\n[ \t]/g, '')
    .split(/\r?\n/)
    .filter((line) => line.trim() !== '');
  const isCard4 = lines.some((line) => /^VERSION:4/i.test(line));
  const top: Part[] = [];
  const open = [top];
  for (const line of lines) {
    // The outermost component is the root, which always stands.
    if (/^BEGIN:(?!VCARD|VCALENDAR)/i.test(line)) {
      const component: Part[] = [];
      open.at(-1)?.push(component);
      open.push(component);
    }
    open.at(-1)?.push(compileProperty(line, isCard4, reader));
    if (/^END:/i.test(line) && open.length > 1) open.pop();
  }
  return (values, filler) => writePart(top, values, filler).text;
}

function compileProperty(line: string, isCard4: boolean, reader: ReferenceReader): Property {
  const site = { key: ['text'] };
  const [head = ''] = splitOutsideQuotes(line, ':');
  if (head === line) reader.report(site.key, `Expected a property and a colon in ${quote(line)}.`);
  const [name = '', ...written] = splitOutsideQuotes(head, ';');
  const parameters = written.map((parameter) => {
    if (!parameter.includes('${')) return parameter;
    const [key = '', value = ''] = parameter.split(/=(.*)/s);
    return [reader.readConstant(key, site), reader.read(value.replace(/^"(.*)"$/s, '$1'), site)] as const;
  });
  return {
    name: reader.readConstant(name, site),
    parameters,
    value: reader.read(line.slice(head.length + 1), site),
    compactsDates: DATE_PROPERTIES.test(name) || (isCard4 && CARD_DATE_PROPERTIES.test(name)),
  };
}

function writePart(part: Part, values: BodyValues, filler: Filler): { text: string; fill: Fill } {
  if (!Array.isArray(part)) return writeProperty(part, values, filler);
  const parts = part.map((each) => writePart(each, values, filler));
  return {
    text: parts.flatMap(({ text, fill }) => (fill === 'empty' ? [] : text)).join(''),
    fill: parts.map(({ fill }) => fill).reduce(combine, 'constant'),
  };
}

function writeProperty(
  { name, parameters, value, compactsDates }: Property,
  values: BodyValues,
  filler: Filler,
): { text: string; fill: Fill } {
  filler.notePlace([name], value, values);
  const filled = filler.fill(value, values, (texts, reference) => {
    const kind = values.formatOf(reference.name)?.kind;
    return texts
      .map((text) => (compactsDates ? compact(text, kind) : text))
      .map(escapeValue)
      .join(',');
  });
  let head = name;
  let ofParameters: Fill = 'constant';
  for (const parameter of parameters) {
    if (typeof parameter === 'string') {
      head += `;${parameter}`;
      continue;
    }
    const { text, fill } = filler.fill(parameter[1], values, (texts) => escapeParameter(joinTexts(texts)));
    if (fill !== 'empty') head += `;${parameter[0]}=${/^[\w/+-]+$/.test(text) ? text : `"${text}"`}`;
    ofParameters = combine(ofParameters, fill);
  }
  return { text: fold(`${head}:${filled.text}`), fill: combine(filled.fill, ofParameters) };
}

function compact(text: string, kind: FieldFormat['kind'] | undefined): string {
  if (kind === 'date') return text.replaceAll('-', '');
  // iCalendar has no offsets: a time is in UTC, or local.
  if (kind === 'dateTime')
    return (/[+-]\d\d:\d\d$/.test(text) ? new Date(text).toISOString() : text).replace(/[-:]|\.000/g, '');
  return kind === 'time' ? text.replaceAll(':', '').padEnd(6, '0') : text;
}

// Some readers end a line at any of Unicode's line breaks.
function withOneKindOfBreak(text: string): string {
  return text.replace(/\r\n|[\r\v\f\u0085\u2028\u2029]/g, '\n');
}

function escapeValue(text: string): string {
  return withOneKindOfBreak(text)
    .replace(/[\\;,]/g, '\\$&')
    .replaceAll('\n', '\\n');
}

// RFC 6868.
function escapeParameter(text: string): string {
  return withOneKindOfBreak(text).replace(/[\^"\n]/g, (character) => CARET_ESCAPES[character] ?? character);
}

/** Never inside a character. */
function fold(line: string): string {
  const bytes = Buffer.from(line);
  const lines: string[] = [];
  let start = 0;
  while (start < bytes.length) {
    let end = start + LONGEST_LINE_BYTES - (start === 0 ? 0 : 1);
    while (((bytes[end] ?? 0) & 0xc0) === 0x80) end -= 1;
    lines.push(bytes.toString('utf8', start, end));
    start = end;
  }
  return `${lines.join('\r\n ')}\r\n`;
}
