import type { Request, Response } from 'express';
import type { Limits } from '../../../shared/config/schema.ts';
import { SinkError } from '../../../shared/protocol/errors.ts';
import type { PostedForm } from '../../../shared/protocol/posted-form.ts';
import { parseMediaType } from '../../../shared/text/media-type.ts';
import { createBodyReader } from './body.ts';
import { decodeParts } from './decode.ts';
import { splitMultipart } from './multipart.ts';
import { bodyParsedEarlier } from './parsed-earlier.ts';
import { requireFieldSize } from './part.ts';
import { splitUrlencoded } from './urlencoded.ts';

const MULTIPART = 'multipart/form-data';
const URLENCODED = 'application/x-www-form-urlencoded';

export type FormReader = (request: Request, response: Response) => Promise<PostedForm>;

export function createFormReader(limits: Limits): FormReader {
  const readBody = createBodyReader(limits);
  return async (request, response) => {
    const { 'content-type': contentType = '', 'content-encoding': contentEncoding = 'identity' } = request.headers;
    const { essence, charset } = parseMediaType(contentType);
    if (essence !== MULTIPART && essence !== URLENCODED)
      throw new SinkError('unsupported_media_type', `Post the form as ${MULTIPART} or ${URLENCODED}.`);
    if (contentEncoding.toLowerCase() !== 'identity')
      throw new SinkError('unsupported_media_type', 'Post the form without a Content-Encoding.');
    const body = request.readableEnded
      ? bodyParsedEarlier(request.body, essence, charset)
      : await readBody(request, response);
    const parts =
      essence === MULTIPART ? await splitMultipart(body, contentType, limits) : splitUrlencoded(body, limits);
    for (const part of parts) requireFieldSize(part, limits);
    return decodeParts(parts, charset);
  };
}
