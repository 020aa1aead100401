import type { Request, Response } from 'express';
import { joinCohort } from '#shared/base/event-loop/cohort.ts';
import { SinkError } from '#shared/base/result/errors.ts';
import type { Limits } from '#shared/base/settings/limits.ts';
import { parseMediaType } from '#shared/base/text/media-type.ts';
import { oneOf } from '#shared/base/text/wording.ts';
import type { PostedForm } from '#shared/content/post/posted-form.ts';
import { createBodyReader } from './body.ts';
import { decodeParts } from './decode.ts';
import { readJsonForm } from './json.ts';
import { splitMultipart } from './multipart.ts';
import { bodyParsedEarlier } from './parsed-earlier.ts';
import { requireFieldSize } from './part.ts';
import { splitUrlencoded } from './urlencoded.ts';

const MULTIPART = 'multipart/form-data';
const URLENCODED = 'application/x-www-form-urlencoded';

const JSON_TYPE = 'application/json';

export interface ReadOptions {
  /** Whether a JSON object may stand for the form. */
  readonly json: boolean;
  /** Whether its null is an empty field, and not an absent one. */
  readonly nullIsEmpty?: boolean;
}

export type FormReader = (request: Request, response: Response, options: ReadOptions) => Promise<PostedForm>;

export function createFormReader(limits: Limits): FormReader {
  const readBody = createBodyReader(limits);
  return async (request, response, { json, nullIsEmpty = false }) => {
    const { 'content-type': contentType = '', 'content-encoding': contentEncoding = 'identity' } = request.headers;
    const { essence, charset } = parseMediaType(contentType);
    const accepted = [MULTIPART, URLENCODED, ...(json ? [JSON_TYPE] : [])];
    if (!accepted.includes(essence))
      throw new SinkError('unsupported_media_type', `Post the form as ${oneOf(accepted)}.`);
    if (contentEncoding.toLowerCase() !== 'identity')
      throw new SinkError('unsupported_media_type', 'Post the form without a Content-Encoding.');
    const body = request.readableEnded
      ? bodyParsedEarlier(request.body, essence, charset)
      : await readBody(request, response);
    await joinCohort(body);
    if (essence === JSON_TYPE) return readJsonForm({ bytes: body, charset }, limits, nullIsEmpty);
    const parts =
      essence === MULTIPART ? await splitMultipart(body, contentType, limits) : splitUrlencoded(body, limits);
    for (const part of parts) requireFieldSize(part, limits);
    return decodeParts(parts, charset);
  };
}
