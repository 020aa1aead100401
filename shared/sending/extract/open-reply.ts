import { inSlices } from '#shared/base/event-loop/slices.ts';
import { SinkError } from '#shared/base/result/errors.ts';
import type { Limits } from '#shared/base/settings/limits.ts';
import { decodeDocument } from '#shared/base/text/charset.ts';
import { parseMediaType } from '#shared/base/text/media-type.ts';
import type { DocumentFormat, ParsedDocument } from '#shared/content/document/document.ts';
import { blaming, parsing } from '#shared/content/document/parsing.ts';
import type { Reply } from '#shared/io/target/request.ts';
import { includeAttachments, isPackage, unpack } from './mtom.ts';

/** The reply's body as a document, or the reason why it is none. */
export function openReply(
  { body, headers, bodyError }: Pick<Reply, 'body' | 'headers' | 'bodyError'>,
  format: DocumentFormat,
  limits: Limits,
): ParsedDocument | SinkError {
  if (bodyError !== undefined) return bodyError;
  if (body.length === 0) return new SinkError('bad_document', 'It is empty.');
  try {
    const type = headers['content-type'];
    const packed = isPackage(type) ? unpack(type, body) : undefined;
    const text = packed?.root ?? { bytes: body, charset: parseMediaType(type).charset };
    const document = parsing(`The ${format.name}`, () => format.compile(decodeDocument(text), limits, true)());
    if (packed && document.syntax === 'XML') includeAttachments(document, packed, limits.response);
    return document;
  } catch (error) {
    if (error instanceof SinkError) return error;
    throw error;
  }
}

/** As `openReply`, while other requests go on. */
export async function openReplyInSlices(
  reply: Reply,
  format: DocumentFormat,
  limits: Limits,
): Promise<ParsedDocument | SinkError> {
  const { body, headers } = reply;
  const type = headers['content-type'];
  if (body.length === 0 || reply.bodyError || isPackage(type)) return openReply(reply, format, limits);
  try {
    const text = decodeDocument({ bytes: body, charset: parseMediaType(type).charset });
    return await inSlices(format.readInSteps(text, limits));
  } catch (thrown) {
    const error = blaming(`The ${format.name}`, thrown);
    if (error instanceof SinkError) return error;
    throw error;
  }
}
