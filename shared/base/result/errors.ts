export type ErrorCode =
  | 'bad_form'
  | 'bad_parameter'
  | 'unknown_profile'
  | 'unknown_attribute'
  | 'template_not_found'
  | 'bad_document'
  | 'node_not_found'
  | 'target_not_allowed'
  | 'uri_not_allowed'
  | 'origin_not_allowed'
  | 'signature_required'
  | 'bad_signature'
  | 'unauthenticated'
  | 'forbidden'
  | 'not_found'
  | 'precondition_failed'
  | 'idempotency_conflict'
  | 'too_large'
  | 'unsupported_media_type'
  | 'validation_failed'
  | 'business_error'
  | 'rate_limited'
  | 'overloaded'
  | 'partial_failure'
  | 'target_rejected'
  | 'target_failed'
  | 'target_unreachable'
  | 'target_timeout'
  | 'script_failed'
  | 'internal_error';

/** Begins the message of a refusal for which the target gave no words of its own. */
export const REFUSED = 'The target refused the request';

/** Ends the message of a call that got no answer after it had left. */
export const MAY_HAVE_ARRIVED = 'It may have received the request.';

export interface FieldError {
  readonly field: string;
  readonly code: string;
  readonly message: string;
}

/** The target's own code for a failure, and the attributes that the form reads from its reply. */
export interface TargetFault {
  readonly code: string;
  readonly details: Readonly<Record<string, string>>;
}

interface ErrorDetails {
  readonly fault?: TargetFault;
  /** Where a browser is to go. */
  readonly redirect?: string;
  readonly errors?: readonly FieldError[];
  readonly httpStatusCode?: number;
  readonly retryAfterSeconds?: number;
  /** For the operator's log: a system code such as ECONNREFUSED, never a visitor's text. */
  readonly reason?: string;
  /** For the author's tools. It may quote a visitor's text, so it goes into no result and no log. */
  readonly diagnosis?: string;
}

/** A failure whose message is fit to show to a visitor. */
export class SinkError extends Error {
  readonly code: ErrorCode;
  readonly details: ErrorDetails;

  constructor(code: ErrorCode, message: string, details: ErrorDetails = {}) {
    super(message);
    this.code = code;
    this.details = details;
  }
}

export function tooLarge(what: string, limit: string, bound: number): SinkError {
  return new SinkError('too_large', `${what} (limits.${limit} is ${bound}).`, { reason: `limits.${limit}` });
}

export function overloaded(message: string, reason: string): SinkError {
  return new SinkError('overloaded', `${message} Try again in a moment.`, { reason, retryAfterSeconds: 2 });
}

export function validationFailed(errors: readonly FieldError[]): SinkError {
  return new SinkError('validation_failed', describeErrors(errors), { errors });
}

export function describeErrors(errors: readonly FieldError[]): string {
  return errors.map(({ field, message }) => (field ? `${field}: ${message}` : message)).join(' ');
}

/** The code of a Node.js or driver error, which unlike its message holds no path, address or value. */
export function systemCode(error: unknown): string {
  if (!(error instanceof Error)) return 'unknown';
  return 'code' in error && typeof error.code === 'string' && error.code !== '' ? error.code : error.name;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function badParameter(message: string): SinkError {
  return new SinkError('bad_parameter', message);
}
