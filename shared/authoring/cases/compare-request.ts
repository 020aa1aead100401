import type { Limits } from '#shared/base/settings/limits.ts';
import type { Profile } from '#shared/content/profile/profile.ts';
import type { OutboundRequest } from '#shared/io/target/request.ts';
import { compareBody } from './compare-body.ts';
import { differences } from './differences.ts';
import type { Case } from './schema.ts';

/** A write that the case has caused. */
export interface Sent {
  readonly request: OutboundRequest;
  readonly profile?: Profile;
}

export async function compareRequest(
  sent: Sent | undefined,
  expected: Case['request'],
  limits: Limits,
): Promise<string[]> {
  if (expected === undefined) return [];
  if (typeof expected === 'string') return sent === undefined ? [] : ['request: expected none, but one was sent'];
  if (sent === undefined) return ['request: none was sent'];
  const { request, profile } = sent;
  const { method, path, headers } = expected;
  const actual = { method: request.method, path: request.url.pathname + request.url.search, headers: request.headers };
  return [
    ...differences('request', actual, { method, path, headers: lowerCaseNames(headers) }),
    ...(await compareBody(request, expected, profile, limits)),
  ];
}

export function lowerCaseNames(headers: Readonly<Record<string, string>>): Record<string, string> {
  return Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]));
}
