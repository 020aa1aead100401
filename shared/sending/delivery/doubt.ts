import { MAY_HAVE_ARRIVED } from '#shared/base/result/errors.ts';
import type { Result } from '#shared/base/result/result.ts';

const DOUBTFUL: readonly Result['code'][] = [
  'target_timeout',
  'target_failed',
  'partial_failure',
  'idempotency_conflict',
  'internal_error',
];

/** For a result that is replayed, or a flow's, which does not say whether the target may have acted. */
export function suggestsWrite({ code, httpStatusCode, message = '' }: Result): boolean {
  return (
    (DOUBTFUL.includes(code) && !(code === 'target_failed' && httpStatusCode === 503)) ||
    message.includes(MAY_HAVE_ARRIVED)
  );
}
