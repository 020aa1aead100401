import { escapeHtml } from '#shared/base/text/html.ts';
import type { MediaFamily } from '#shared/base/text/media-type.ts';
import { familyOfType, parseMediaType } from '#shared/base/text/media-type.ts';
import type { TextWriter, WriteTexts } from '../filler.ts';
import { joinTexts } from '../filler.ts';
import type { ReferenceReader } from '../references.ts';

// What a value must go through where the text is said to have a syntax.
const ESCAPES: Readonly<Partial<Record<MediaFamily, (text: string) => string>>> = {
  JSON: (text) => JSON.stringify(text).slice(1, -1),
  XML: escapeHtml,
  'URL-encoded': (text) => encodeURIComponent(text.toWellFormed()),
};

/** Text by lines. One whose references are all empty is left out. */
export function plainText(text: string, contentType: string, reader: ReferenceReader): TextWriter {
  const family = parseMediaType(contentType).essence === 'text/html' ? 'XML' : familyOfType(contentType);
  const escapeValue = family && ESCAPES[family];
  const write: WriteTexts = (texts) => escapeValue?.(joinTexts(texts)) ?? joinTexts(texts);
  const lines = text.split(/(?<=\n)/).map((line) => reader.read(line, { key: ['text'] }));
  return (values, filler) =>
    lines
      .map((pieces) => filler.fill(pieces, values, write))
      .filter(({ fill }) => fill !== 'empty')
      .map((line) => line.text)
      .join('');
}
