import { SinkError } from '#shared/base/result/errors.ts';
import { forbiddenCharacter } from '#shared/base/text/characters.ts';
import type { AccessRule } from './schema.ts';

/** References that start so name a claim. */
export const USER = 'user.';

/** A visitor whose token was verified. */
export interface User {
  readonly claims: Readonly<Record<string, unknown>>;
  readonly roles: readonly string[];
  /** In a preview, where a claim that was not given stands as its own name. */
  readonly standIn?: boolean;
}

export function requireAccess(access: AccessRule, user: User | undefined): void {
  if (access === undefined) return;
  if (user === undefined) throw new SinkError('unauthenticated', 'Sign in first.');
  if (access.roles && !access.roles.some((role) => user.roles.includes(role)))
    throw new SinkError('forbidden', 'You do not have a role that this needs.');
}

/** The values of `user.<claim>`. A missing claim is refused, because an empty value could widen a filter. */
export function requireClaim(user: User | undefined, reference: string): string[] {
  const values = claimOf(user?.claims, reference.slice(USER.length));
  if (values.length > 0 && !values.some(forbiddenCharacter)) return values;
  if (user?.standIn) return [reference];
  throw new SinkError('forbidden', `Your sign-in does not give ${reference}.`);
}

export function claimOf(claims: unknown, name: string): string[] {
  return [memberAt(claims, name)]
    .flat()
    .flatMap((value) => (['string', 'number', 'boolean'].includes(typeof value) && value !== '' ? String(value) : []));
}

/** Dots lead into objects, but a name at any level may hold dots itself, as a URL or a client id does. */
function memberAt(from: unknown, path: string): unknown {
  if (typeof from !== 'object' || from === null) return undefined;
  const member = (name: string): unknown => (Object.hasOwn(from, name) ? Reflect.get(from, name) : undefined);
  let found = member(path);
  for (const { index } of path.matchAll(/\./g)) found ??= memberAt(member(path.slice(0, index)), path.slice(index + 1));
  return found;
}
