import { inSlices } from '#shared/base/event-loop/slices.ts';
import { SinkError } from '#shared/base/result/errors.ts';
import type { Limits } from '#shared/base/settings/limits.ts';
import { decodeDocument } from '#shared/base/text/charset.ts';
import { parseMediaType } from '#shared/base/text/media-type.ts';
import type { DocumentFormat, ParsedDocument } from '#shared/content/document/document.ts';
import { blaming } from '#shared/content/document/parsing.ts';
import type { Reply } from '#shared/io/target/request.ts';
import { includeAttachments, isPackage, unpack } from './mtom.ts';

type ReplyContent = Pick<Reply, 'body' | 'headers' | 'bodyError'>;

interface Unwrapped {
  readonly text: string;
  /** Puts the attachments of an MTOM package into the document that was made of `text`. */
  complete(document: ParsedDocument): ParsedDocument;
}

/** The reply's body as a document, or the reason why it is none. */
export function openReply(reply: ReplyContent, format: DocumentFormat, limits: Limits): ParsedDocument | SinkError {
  try {
    const { text, complete } = unwrap(reply, limits);
    return complete(format.compile(text, limits, true)());
  } catch (error) {
    return whyUnreadable(error, format);
  }
}

/** As `openReply`, while other requests go on. */
export async function openReplyInSlices(
  reply: ReplyContent,
  format: DocumentFormat,
  limits: Limits,
): Promise<ParsedDocument | SinkError> {
  try {
    const { text, complete } = unwrap(reply, limits);
    return complete(await inSlices(format.readInSteps(text, limits)));
  } catch (error) {
    return whyUnreadable(error, format);
  }
}

function unwrap({ body, headers, bodyError }: ReplyContent, limits: Limits): Unwrapped {
  if (bodyError !== undefined) throw bodyError;
  if (body.length === 0) throw new SinkError('bad_document', 'It is empty.');
  const type = headers['content-type'];
  const packed = isPackage(type) ? unpack(type, body) : undefined;
  return {
    text: decodeDocument(packed?.root ?? { bytes: body, charset: parseMediaType(type).charset }),
    complete(document: ParsedDocument): ParsedDocument {
      if (packed && document.syntax === 'XML') includeAttachments(document, packed, limits.response);
      return document;
    },
  };
}

function whyUnreadable(thrown: unknown, format: DocumentFormat): SinkError {
  const error = blaming(`The ${format.name}`, thrown);
  if (error instanceof SinkError) return error;
  throw error;
}
