import { SinkError } from '#shared/base/result/errors.ts';
import { withSecrets } from '#shared/content/body/secrets.ts';
import type { HeaderMap, OutboundRequest, VisitorCredentials } from './request.ts';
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

/** The request with the values of its target's secrets, as they are now, in its body. */
export function withBodySecrets(request: OutboundRequest): OutboundRequest {
  const { body, secrets: slots, target } = request;
  if (body === undefined || slots === undefined) return request;
  const { secrets } = target.settings;
  const read = (name: string): string => {
    const value = Object.hasOwn(secrets, name) ? secrets[name] : undefined;
    if (value !== undefined) return value;
    // It was there when the request was queued.
    throw new SinkError('internal_error', 'It could not be sent.', { reason: `no secret ${name}` });
  };
  return { ...request, body: withSecrets(body, slots, read), secrets: undefined };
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
