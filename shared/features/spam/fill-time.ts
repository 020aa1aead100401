import { createHmac } from 'node:crypto';
import { sameSecret } from '#shared/base/secret/compare.ts';
import type { Keys } from '#shared/base/secret/keyring.ts';

export const STARTED_FIELD = '_started';

const LIFETIME = 7 * 86_400_000;

/** Proves when a form was fetched, as `v1.<milliseconds>.<HMAC>`. */
export function startedToken(form: string, [key]: Keys, time: number = Date.now()): string {
  return `v1.${time}.${createHmac('sha256', key).update(`started ${form} ${time}`).digest('base64url')}`;
}

/** How long ago the form was fetched, if the token is genuine and has not expired. */
export function timeSinceStart(token: string | undefined, form: string, keys: Keys): number | undefined {
  const time = Number(token?.split('.')[1]);
  const elapsed = Date.now() - time;
  return elapsed < LIFETIME && keys.some((key) => sameSecret(token ?? '', startedToken(form, [key], time)))
    ? elapsed
    : undefined;
}
