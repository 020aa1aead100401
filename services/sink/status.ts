import type { ErrorCode } from '#shared/base/result/errors.ts';
import type { Result } from '#shared/base/result/result.ts';

const STATUSES: Readonly<Record<ErrorCode, number>> = {
  bad_form: 400,
  bad_parameter: 400,
  unknown_profile: 400,
  unknown_attribute: 400,
  template_not_found: 400,
  bad_document: 400,
  node_not_found: 400,
  unauthenticated: 401,
  forbidden: 403,
  target_not_allowed: 403,
  uri_not_allowed: 403,
  origin_not_allowed: 403,
  signature_required: 403,
  bad_signature: 403,
  not_found: 404,
  idempotency_conflict: 409,
  precondition_failed: 412,
  too_large: 413,
  unsupported_media_type: 415,
  validation_failed: 422,
  business_error: 422,
  target_rejected: 424,
  partial_failure: 424,
  rate_limited: 429,
  internal_error: 500,
  script_failed: 500,
  target_failed: 502,
  target_unreachable: 502,
  overloaded: 503,
  target_timeout: 504,
};

export const ERROR_CODES = Object.keys(STATUSES);

export function statusOf({ status, code }: Result): number {
  if (code !== undefined) return STATUSES[code];
  return status === 'queued' ? 202 : 200;
}
