import type { KeyPath, Report } from '#shared/base/settings/report.ts';
import { ReferenceReader, referencesAmong } from '#shared/content/body/references.ts';

const LONGEST_SUBJECT = 200;

/** The names that a text has as `${name}`. */
export function namesInTemplate(template: string, report: Report, key: KeyPath): string[] {
  const references = referencesAmong(new ReferenceReader(report).read(template, { key }));
  if (references.some(({ conversion, keep }) => conversion !== undefined || keep))
    report(key, 'In a mail, write only ${name}.');
  return references.map(({ name }) => name);
}

/** In one pass, so that a value which looks like a reference stays as it is. `check` has read the template before. */
export function fillTemplate(template: string, textFor: (name: string) => string): string {
  const pieces = new ReferenceReader(() => undefined).read(template, { key: [] });
  return pieces.map((piece) => (typeof piece === 'string' ? piece : textFor(piece.name))).join('');
}

/** One line, with no control character, and nothing that turns its direction. */
export function oneLine(text: string): string {
  return text
    .replace(/\p{Bidi_Control}/gu, '')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
}

export function subjectLine(text: string): string {
  // A mail program would decode what looks like an encoded word (RFC 2047) to other text.
  const characters = [...oneLine(text.slice(0, 4 * LONGEST_SUBJECT)).replaceAll('=?', '= ?')];
  return characters.slice(0, LONGEST_SUBJECT).join('') + (characters.length > LONGEST_SUBJECT ? '…' : '');
}
