import type { Request } from 'express';
import { SinkError } from '../../../shared/protocol/errors.ts';
import { isAllowedSite } from './origin.ts';

const SOME_SITE = 'http://site.invalid';

/** The Location for `ddc.uri.redirect`: a path on this site, or a URL inside `origins`. */
export function redirectLocation(uri: string, request: Request, origins: readonly string[]): string {
  const location = uri.startsWith('/') ? localPath(uri) : allowedUrl(uri, request, origins);
  if (location !== undefined) return location;
  throw new SinkError(
    'uri_not_allowed',
    'ddc.uri.redirect must be a path that starts with /, or a URL on a site in origins.',
  );
}

export function allowedUrl(uri: string | undefined, request: Request, origins: readonly string[]): string | undefined {
  const url = URL.parse(uri ?? '');
  return isAllowedSite(url, request, origins) && /^https?:$/.test(url.protocol) && !url.username && !url.password
    ? url.href
    : undefined;
}

// Browsers read //host, /\host and /.//host as other sites. Parsing as they do finds them all.
function localPath(uri: string): string | undefined {
  const url = URL.parse(uri, SOME_SITE);
  return url?.origin === SOME_SITE && !url.pathname.startsWith('//') ? url.pathname + url.search + url.hash : undefined;
}
