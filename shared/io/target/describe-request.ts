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
  return [`${method.toUpperCase()} ${url.href}`, ...lines, ...(body ? ['', body.toString()] : [])].join('\n');
}
