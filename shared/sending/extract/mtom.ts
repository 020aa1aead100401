import { type MimePart, mimeParts, parameterOf } from '#shared/base/http/mime-parts.ts';
import { SinkError, tooLarge } from '#shared/base/result/errors.ts';
import type { EncodedText } from '#shared/base/text/charset.ts';
import { parseMediaType } from '#shared/base/text/media-type.ts';
import { percentDecodeText } from '#shared/base/text/percent.ts';
import type { ParsedDocument } from '#shared/content/document/document.ts';

const namespaces = new Map([['xop', 'http://www.w3.org/2004/08/xop/include']]);
const HOLDERS = { expression: '//*[xop:Include]', namespaces };
const LINK = { expression: 'xop:Include/@href', namespaces };

/** A reply of MTOM, or of SOAP with Attachments: its envelope, and all its parts by Content-ID. */
interface Package {
  readonly root: EncodedText;
  readonly parts: ReadonlyMap<string, MimePart>;
}

export function isPackage(contentType: string | undefined): contentType is string {
  return contentType !== undefined && /^multipart\/related\b/i.test(contentType);
}

/** The root is the part that `start` names, or else the first (RFC 2387, 3.2). */
export function unpack(contentType: string, body: Buffer): Package {
  const all = mimeParts(contentType, body.toString('latin1'));
  const parts = new Map(all.map((part) => [bare(part.headers['content-id'] ?? ''), part]));
  const start = parameterOf(contentType, 'start');
  const root = (start ? parts.get(bare(start)) : undefined) ?? all[0];
  if (root === undefined) throw new SinkError('bad_document', 'It is multipart, but has no parts.');
  return { root: { bytes: bytesOf(root), charset: parseMediaType(root.headers['content-type']).charset }, parts };
}

/** Puts each attachment's base64 where its xop:Include stands, as the service would have written it without MTOM. */
export function includeAttachments(document: ParsedDocument, { parts }: Package, limit: number): void {
  let size = 0;
  for (const holder of document.top.select(HOLDERS)) {
    const link = holder.select(LINK)[0]?.text() ?? '';
    const id = link.trim().replace(/^cid:/i, '');
    const part = parts.get(percentDecodeText(id)) ?? parts.get(id);
    if (part === undefined) {
      // A fault must be told, with or without its attachment.
      if (document.fault()) continue;
      throw new SinkError('bad_document', 'It lacks an attachment that it refers to.');
    }
    // One attachment may be named any number of times.
    size += part.content.length;
    if (size > limit) throw tooLarge('The reply is too large', 'response', limit);
    holder.setText(bytesOf(part).toString('base64'));
  }
}

function bare(id: string): string {
  return id.trim().replace(/^<|>$/g, '');
}

function bytesOf({ headers, content }: MimePart): Buffer {
  const encoding = headers['content-transfer-encoding']?.toLowerCase();
  if (encoding !== 'quoted-printable') return Buffer.from(content, encoding === 'base64' ? 'base64' : 'latin1');
  const text = content.replace(/=(?:\r?\n|([\da-f]{2}))/gi, (_: string, hex?: string) =>
    hex ? String.fromCharCode(Number.parseInt(hex, 16)) : '',
  );
  return Buffer.from(text, 'latin1');
}
