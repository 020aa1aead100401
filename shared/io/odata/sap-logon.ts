import type { HeaderMap, OutboundRequest } from '../target/request.ts';

// SAP reads these as it logs a call on, from the query or the headers, and its session keeps to them.
const PARAMETERS = ['sap-client', 'sap-language'];

/** Equal for requests that can share a session. */
export function logonOf({ url, headers }: OutboundRequest): string {
  return JSON.stringify(PARAMETERS.map((name) => url.searchParams.get(name) ?? headers[name]));
}

/** The URL with the client and language of another, where it names none itself. */
export function withLogonOf(source: URL, url: URL): URL {
  const added = PARAMETERS.flatMap((name) => {
    const value = source.searchParams.get(name);
    return value === null || url.searchParams.has(name) ? [] : `${name}=${encodeURIComponent(value)}`;
  });
  const result = new URL(url);
  if (added.length > 0) result.search = [url.search.slice(1), ...added].filter((part) => part !== '').join('&');
  return result;
}

export function logonHeaders(headers: HeaderMap): HeaderMap {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => PARAMETERS.includes(name)));
}
