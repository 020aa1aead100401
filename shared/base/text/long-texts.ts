import { randomUUID } from 'node:crypto';

const SHORTEST = 64 * 1024;

/** Is given a text as it will stand in a document, and gives what to write in its place. */
export type SetAside = (text: string) => string;

/**
 * The UTF-8 of what `write` makes. Long texts that it sets aside go straight into the bytes. Joined as strings, a
 * file's base64 would be copied at each level of the document, and at twice its size beside one letter past Latin-1.
 */
export function bytesWritten(write: (setAside: SetAside) => string): Buffer {
  const texts: string[] = [];
  let marker: string | undefined;
  const outline = write((text) => {
    if (text.length < SHORTEST) return text;
    marker ??= randomUUID();
    return `${marker}${texts.push(text) - 1}${marker}`;
  });
  if (marker === undefined) return Buffer.from(outline);
  const pieces = outline.split(marker).map((piece, index) => (index % 2 === 0 ? piece : (texts[Number(piece)] ?? '')));
  const bytes = Buffer.alloc(pieces.reduce((length, piece) => length + Buffer.byteLength(piece), 0));
  let offset = 0;
  for (const piece of pieces) offset += bytes.write(piece, offset);
  return bytes;
}
