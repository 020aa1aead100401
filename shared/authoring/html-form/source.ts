import { isUtf8 } from 'node:buffer';
import { getBOMEncoding } from '@exodus/bytes/encoding.js';
import { decodeDocument } from '#shared/base/text/charset.ts';
import { MalformedError } from '#shared/base/text/position.ts';

const META_CHARSET = /<meta\s[^>]*charset\s*=\s*["']?([\w:-]+)/i;

/** ASCII text that replaces a range of the decoded text. */
export interface Splice {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** An HTML file that can be written again with small changes, and every other byte as it was. */
export class HtmlSource {
  readonly text: string;
  readonly #bytes: Buffer;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
    const declared = META_CHARSET.exec(bytes.toString('latin1', 0, 1024))?.[1];
    this.text = decodeDocument({ bytes, charset: declared ?? (isUtf8(bytes) ? 'utf-8' : 'windows-1252') });
  }

  splice(splices: readonly Splice[]): Buffer {
    const marked = getBOMEncoding(this.#bytes);
    const swap = (bytes: Buffer): Buffer => (marked === 'utf-16be' ? Buffer.from(bytes).swap16() : bytes);
    // In a one-byte code page Latin-1 keeps both the bytes and the offsets.
    const narrow = this.text.length === this.#bytes.length ? 'latin1' : 'utf8';
    const carrier = marked?.startsWith('utf-16') ? 'utf16le' : narrow;
    const mark = marked ? '\ufeff' : '';
    let text = swap(this.#bytes).toString(carrier).slice(mark.length);
    if (carrier !== 'latin1' && text !== this.text)
      throw new MalformedError('This encoding cannot be written back. Save the file as UTF-8.');
    for (const { start, end, text: insert } of splices.toSorted((a, b) => b.start - a.start))
      text = text.slice(0, start) + insert + text.slice(end);
    return swap(Buffer.from(mark + text, carrier));
  }
}
