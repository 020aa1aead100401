import * as z from 'zod';
import { SinkError } from '#shared/base/result/errors.ts';
import { encodingFor } from '#shared/base/text/charset.ts';

const flatFields = z.record(z.string(), z.union([z.string(), z.array(z.string())]));

/** Puts a body together again that a host application's parser has consumed, where that can be done faithfully. */
export function bodyParsedEarlier(parsed: unknown, mediaType: string, charset = 'utf-8'): Buffer {
  if (Buffer.isBuffer(parsed)) return parsed;
  if (mediaType === 'application/json' && typeof parsed === 'object') return Buffer.from(JSON.stringify(parsed));
  const fields = mediaType === 'application/x-www-form-urlencoded' ? flatFields.safeParse(parsed).data : undefined;
  if (fields === undefined || encodingFor(String(fields._charset_ || charset)) !== 'utf-8') {
    const message = 'Other middleware has consumed this post. Mount formsink before any body parser.';
    throw new SinkError('internal_error', message, { reason: 'body consumed by the host application' });
  }
  const pairs = Object.entries(fields).flatMap(([name, values]) =>
    [values].flat().map((value): [string, string] => [name, value]),
  );
  return Buffer.from(new URLSearchParams(pairs).toString());
}
