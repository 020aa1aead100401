import { MAY_HAVE_ARRIVED, SinkError } from '#shared/base/result/errors.ts';
import { errorResult, type Result } from '#shared/base/result/result.ts';
import type { TargetSettings } from '#shared/io/target/schema.ts';

/**
 * An idempotent target answers 409 while it is still at work on an earlier request with the same key
 * (draft-ietf-httpapi-idempotency-key-header). It is no refusal where such a request is known, or Retry-After is given.
 */
export function mayBeInProgress(
  { httpStatusCode }: Result,
  { settings }: { readonly settings: Pick<TargetSettings, 'idempotent'> },
): boolean {
  return httpStatusCode === 409 && settings.idempotent;
}

export function asInProgress({ httpStatusCode, passbackData }: Result): Result {
  const message = `The target is still at work on an earlier try. ${MAY_HAVE_ARRIVED}`;
  return errorResult(new SinkError('target_failed', message, { httpStatusCode }), passbackData);
}
