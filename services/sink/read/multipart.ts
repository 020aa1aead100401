import busboy from 'busboy';
import { messageOf, SinkError } from '#shared/base/result/errors.ts';
import type { Limits } from '#shared/base/settings/limits.ts';
import { parseMediaType } from '#shared/base/text/media-type.ts';
import { feedInspected, type PartHeaders, warmUpBusboy } from './busboy-patch.ts';
import { type Part, requireRoomForField } from './part.ts';

// Latin-1 maps bytes to characters one to one, so the bytes can be had back. Sizes are checked by the caller.
const UNDECODED = { defCharset: 'latin1', preservePath: true, limits: { fieldSize: Number.POSITIVE_INFINITY } };
const PLAIN_ENCODINGS = /^\s*(7bit|8bit|binary)\s*$/i;
const BROWSER_ESCAPES = /%(22|0D|0A)/g;

interface Heading {
  readonly charset?: string;
  readonly contentType: string;
  readonly disposition: string;
}

export async function splitMultipart(body: Buffer, contentType: string, limits: Limits): Promise<Part[]> {
  warmUpBusboy();
  const headings: Heading[] = [];
  const parts: (() => Part)[] = [];
  const add = (name: string | undefined, chunks: Buffer[], filename?: string): void => {
    const heading = headings.at(-1);
    if (name !== undefined && heading !== undefined)
      parts.push(() =>
        toPart(name, chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks), heading, filename),
      );
  };
  try {
    const form = busboy({ headers: { 'content-type': contentType }, ...UNDECODED });
    await new Promise((resolve, reject) => {
      form.on('field', (name, value) => add(name, [Buffer.from(value, 'latin1')]));
      form.on('file', (name, stream, { filename }) => {
        const chunks: Buffer[] = [];
        stream.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', reject);
        add(name, chunks, filename);
      });
      feedInspected(form.on('error', reject).on('finish', resolve), body, (headers) => {
        requireRoomForField(headings.length, limits);
        headings.push(takeHeading(headers));
      });
    });
    // On Node 24 a writable stream stays until a full GC, and through its listeners so would the post.
    form.removeAllListeners();
  } catch (error) {
    throw error instanceof SinkError
      ? error
      : new SinkError('bad_form', `The multipart body is malformed: ${messageOf(error)}.`);
  }
  if (parts.length < headings.length)
    throw new SinkError('bad_form', 'A part has no Content-Disposition that names its field.');
  return parts.map((finish) => finish());
}

function takeHeading(headers: PartHeaders): Heading {
  if (!PLAIN_ENCODINGS.test(headers['content-transfer-encoding']?.[0] ?? 'binary')) {
    throw new SinkError(
      'bad_form',
      'A part has a Content-Transfer-Encoding, which RFC 7578 does away with. Send the bytes as they are.',
    );
  }
  const { essence, charset } = parseMediaType(headers['content-type']?.[0]);
  const contentType = /^[!-~]+\/[!-~]+$/.test(essence) ? essence : 'application/octet-stream';
  return { charset, contentType, disposition: headers['content-disposition']?.[0] ?? '' };
}

function toPart(name: string, bytes: Buffer, { charset, contentType, disposition }: Heading, filename?: string): Part {
  // ASCII is the same in every character set that a name can have.
  const part = { name: /^[ -$&-~]*$/.test(name) ? name : headerBytes(name), bytes, charset };
  // busboy reports filename="", an untouched file input, as no file name at all.
  if (filename === undefined)
    return /;\s*filename=""/i.test(disposition) ? { ...part, file: { name: '', contentType } } : part;
  return {
    ...part,
    file: { name: /;\s*filename\*=/i.test(disposition) ? filename : headerBytes(filename), contentType },
  };
}

// Browsers percent-encode a name's quotes and line breaks, and nothing else.
function headerBytes(text: string): Buffer {
  return Buffer.from(text.includes('%') ? text.replace(BROWSER_ESCAPES, decodeURIComponent) : text, 'latin1');
}
