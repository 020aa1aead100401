import { parseHttpUrl } from './syntax.ts';

const SOME_SITE = 'http://site.invalid';

/** The Location for a path on this site. Browsers read //host, /\host and /.//host as other sites, so parse as they do. */
export function localPath(uri: string): string | undefined {
  const url = uri.startsWith('/') ? URL.parse(uri, SOME_SITE) : null;
  return url?.origin === SOME_SITE && !url.pathname.startsWith('//') ? url.pathname + url.search + url.hash : undefined;
}

/** The Location for a redirect that the project's files name: a path, or a URL on one of the origins. */
export function configuredRedirect(uri: string, origins: readonly string[]): string | undefined {
  const url = parseHttpUrl(uri);
  return localPath(uri.trim()) ?? (url && origins.includes(url.origin) ? url.href : undefined);
}
