import type { HeaderMap, VisitorCredentials } from './request.ts';
import type { TargetSettings } from './schema.ts';

export function basicAuthorization(username: string, password: string): string {
  return `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
}

/** The headers that every call to a target carries. */
export function fixedHeaders({ headers, auth, odata }: TargetSettings): HeaderMap {
  const entries = Object.entries(headers);
  // Without the second, a service may answer in 4.01, which names its annotations otherwise.
  if (odata === 4) entries.unshift(['odata-version', '4.0'], ['odata-maxversion', '4.0']);
  if (auth?.type === 'basic') entries.push(['authorization', basicAuthorization(auth.username, auth.password)]);
  if (auth?.type === 'bearer') entries.push(['authorization', `Bearer ${auth.token}`]);
  if (auth?.type === 'apiKey' && auth.query === undefined) entries.push([auth.header ?? 'X-API-Key', auth.key]);
  return Object.fromEntries(entries.map(([name, value]) => [name.toLowerCase(), value]));
}

/** The visitor's own credentials that the target is configured to get, byte for byte. */
export function forwardedHeaders(
  { forward }: TargetSettings,
  { authorization, cookie = '' }: VisitorCredentials,
): HeaderMap {
  const pairs = forward.cookies.length === 0 ? [] : cookie.split(';').map((pair) => pair.trim());
  const allowed = pairs.filter((pair) => forward.cookies.some((name) => pair.startsWith(`${name}=`)));
  return {
    ...(forward.authorization && authorization && { authorization }),
    ...(allowed.length > 0 && { cookie: allowed.join('; ') }),
  };
}
