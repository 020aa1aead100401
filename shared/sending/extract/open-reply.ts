import { SinkError } from '#shared/base/result/errors.ts';
import type { Limits } from '#shared/base/settings/limits.ts';
import { decodeDocument } from '#shared/base/text/charset.ts';
import { parseMediaType } from '#shared/base/text/media-type.ts';
import type { DocumentFormat, ParsedDocument } from '#shared/content/document/document.ts';
import { parsing } from '#shared/content/document/parsing.ts';
import type { Reply } from '#shared/io/target/request.ts';
/** The reply's body as a document, or the reason why it is none. */
export function openReply(
  { body, headers, bodyError }: Pick<Reply, 'body' | 'headers' | 'bodyError'>,
  format: DocumentFormat,
  limits: Limits,
): ParsedDocument | SinkError {
  if (bodyError !== undefined) return bodyError;
  if (body.length === 0) return new SinkError('bad_document', 'It is empty.');
  try {
    const { charset } = parseMediaType(headers['content-type']);
    return parsing(`The ${format.name}`, () => format.compile(decodeDocument({ bytes: body, charset }), limits)());
  } catch (error) {
    if (error instanceof SinkError) return error;
    throw error;
  }
}
