import type { Request, Response } from 'express';
import { SinkError } from '#shared/base/result/errors.ts';
import { quote } from '#shared/base/text/wording.ts';

/** Whether a URL belongs to this service or to a site in `origins`. */
export function isAllowedSite(url: URL | null, request: Request, origins: readonly string[]): url is URL {
  if (url === null) return false;
  if (origins.includes(url.origin)) return true;
  // A proxy that ends TLS makes an https page's post arrive as http. The reverse is a downgrade.
  const sameScheme = url.protocol === 'https:' || (url.protocol === 'http:' && !request.secure);
  return sameScheme && url.host === URL.parse(`${url.protocol}//${request.host}`)?.host;
}

/** Refuses a post that another site's page made (CSRF). A caller that sends neither header is not a browser. */
export function requireAllowedOrigin(request: Request, origins: readonly string[]): void {
  const { origin, 'sec-fetch-site': site } = request.headers;
  const ownPage = site === 'same-origin' || site === 'none';
  // Under Referrer-Policy: no-referrer, even our own pages post with the origin "null".
  const unnamed = origin === undefined || origin === 'null';
  const allowed = unnamed
    ? ownPage || (origin === undefined && site === undefined)
    : isAllowedSite(URL.parse(origin), request, origins);
  if (allowed) return;
  const cause = unnamed
    ? 'The browser names no origin for it, as with a page that is opened from a file or sandboxed.'
    : `Its origin, ${quote(origin)}, must be listed under origins.`;
  throw new SinkError('origin_not_allowed', `This site may not post here. ${cause}`);
}

export function allowCors(request: Request, response: Response, origins: readonly string[]): boolean {
  const { origin } = request.headers;
  if (origin === undefined || !origins.includes(origin)) return false;
  response.setHeader('Access-Control-Allow-Origin', origin);
  response.setHeader('Access-Control-Allow-Credentials', 'true');
  response.setHeader('Access-Control-Expose-Headers', 'ETag, Retry-After, X-Request-Id, X-Idempotency-Key-Spent');
  return true;
}

export function answerPreflight(request: Request, response: Response, origins: readonly string[]): void {
  response.setHeader('Vary', 'Origin, Access-Control-Request-Headers');
  if (allowCors(request, response, origins)) {
    response.setHeader('Access-Control-Allow-Methods', 'GET, POST, PUT, PATCH, DELETE');
    response.setHeader(
      'Access-Control-Allow-Headers',
      request.headers['access-control-request-headers'] ?? 'Content-Type',
    );
    response.setHeader('Access-Control-Max-Age', '600');
  } else if (request.headers.origin !== undefined) {
    requireAllowedOrigin(request, origins);
  }
  response.status(204).end();
}
