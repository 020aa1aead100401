import { isUtf8 } from 'node:buffer';
import { fixedHeaders } from './credentials.ts';
import type { OutboundRequest } from './request.ts';

/** A request as text for its author. The target's own headers are named, but their values are not shown. */
export function describeRequest({ target: { settings }, method, url, headers, body }: OutboundRequest): string {
  const hidden = [
    ...Object.keys(fixedHeaders(settings)),
    ...(settings.auth?.type === 'oauth2' ? ['authorization'] : []),
  ];
  const lines = Object.entries({ ...headers, ...Object.fromEntries(hidden.map((name) => [name, '(hidden)'])) }).map(
    (header) => header.join(': '),
  );
  return [`${method.toUpperCase()} ${url.href}`, ...lines, ...(body ? ['', describeBody(body)] : [])].join('\n');
}

/** Bytes that are no text are only counted, since a terminal would act on some. Of a multipart body the rest is shown. */
export function describeBody(body: Buffer): string {
  const parts = body.toString('latin1').split(/(\r\n--formsink-\w+|\r\n\r\n)/);
  return parts
    .map((part) => Buffer.from(part, 'latin1'))
    .map((bytes) =>
      isUtf8(bytes) && !/[^\P{Cc}\t\n\r]/u.test(bytes.toString()) ? bytes.toString() : `(${bytes.length} bytes)`,
    )
    .join('');
}
