import type { Request } from 'express';
import { localPath } from '#shared/base/http/redirect.ts';
import { SinkError } from '#shared/base/result/errors.ts';
import { isAllowedSite } from './origin.ts';

/** The Location for `ddc.uri.redirect`: a path on this site, or a URL inside `origins`. */
export function redirectLocation(uri: string, request: Request, origins: readonly string[]): string {
  const location = localPath(uri) ?? allowedUrl(uri, request, origins);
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
