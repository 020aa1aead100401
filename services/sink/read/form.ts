import type { Request, Response } from 'express';
import { joinCohort } from '#shared/base/event-loop/cohort.ts';
import { giveWay } from '#shared/base/event-loop/slices.ts';
import { type MemoryShare, UNCOUNTED_BYTES } from '#shared/base/memory/budget.ts';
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
import { type Part, requireFieldSize } from './part.ts';
import { splitUrlencoded } from './urlencoded.ts';

const MULTIPART = 'multipart/form-data';
const URLENCODED = 'application/x-www-form-urlencoded';

const JSON_TYPE = 'application/json';

// The memory that each byte of a post takes beside itself, until the post is answered.
/** As base64 in the request. */
const FILE_COST = 4 / 3;
/** Unescaped, decoded at up to two bytes a letter, tidied, and written into the request. */
const TEXT_COST = 6;

export interface ReadOptions {
  /** Whether a JSON object may stand for the form. */
  readonly json: boolean;
  /** Whether its null is an empty field, and not an absent one. */
  readonly nullIsEmpty?: boolean;
  /** Whether each of its lists starts with an empty value, so that a list with none, or with fewer rows, can be told. */
  readonly listsReplace?: boolean;
}

export type FormReader = (
  request: Request,
  response: Response,
  options: ReadOptions,
  memory?: MemoryShare,
) => Promise<PostedForm>;

export function createFormReader(limits: Limits): FormReader {
  const readBody = createBodyReader(limits);
  return async (request, response, options, memory) => {
    const { 'content-type': contentType = '', 'content-encoding': contentEncoding = 'identity' } = request.headers;
    const { essence, charset } = parseMediaType(contentType);
    const accepted = [MULTIPART, URLENCODED, ...(options.json ? [JSON_TYPE] : [])];
    if (!accepted.includes(essence))
      throw new SinkError('unsupported_media_type', `Post the form as ${oneOf(accepted)}.`);
    if (contentEncoding.toLowerCase() !== 'identity')
      throw new SinkError('unsupported_media_type', 'Post the form without a Content-Encoding.');
    const body = request.readableEnded
      ? bodyParsedEarlier(request.body, essence, charset)
      : await readBody(request, response, memory);
    if (body.length > UNCOUNTED_BYTES && essence !== MULTIPART) await memory?.reserve(body.length * TEXT_COST);
    await joinCohort(body);
    if (essence === JSON_TYPE) return readJsonForm({ bytes: body, charset }, limits, options);
    const parts =
      essence === MULTIPART ? await splitMultipart(body, contentType, limits) : splitUrlencoded(body, limits);
    for (const part of parts) requireFieldSize(part, limits);
    if (body.length > UNCOUNTED_BYTES && essence === MULTIPART) {
      await memory?.reserve(costOf(parts));
      await giveWay();
    }
    return decodeParts(parts, charset);
  };
}

function costOf(parts: readonly Part[]): number {
  return Math.ceil(parts.reduce((cost, { bytes, file }) => cost + bytes.length * (file ? FILE_COST : TEXT_COST), 0));
}
