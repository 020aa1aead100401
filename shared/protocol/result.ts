import { type ErrorCode, type FieldError, SinkError } from './errors.ts';

export type Passback = Readonly<Record<string, string | readonly string[]>>;

export interface Result {
  readonly status: 'success' | 'error' | 'queued';
  readonly deliveryId?: string;
  /** The target's, absent if none came. */
  readonly httpStatusCode?: number;
  readonly code?: ErrorCode;
  readonly message?: string;
  readonly errors?: readonly FieldError[];
  readonly resultAttributeData: Readonly<Record<string, string>>;
  readonly passbackData: Passback;
  readonly resultHeaderData: Readonly<Record<string, string>>;
  readonly warnings?: readonly string[];
}

/** The answer of GET /deliveries/<id>. */
export interface DeliveryStatus {
  readonly state: 'pending' | 'delivered' | 'failed' | 'uncertain';
  readonly result?: Result;
}

/** What was thrown, in words that a visitor may see. */
export function asSinkError(error: unknown): SinkError {
  return error instanceof SinkError ? error : new SinkError('internal_error', 'Something went wrong on our side.');
}

export function errorResult({ code, message, details }: SinkError, passbackData: Passback = {}): Result {
  return {
    status: 'error',
    httpStatusCode: details.httpStatusCode,
    code,
    message,
    errors: details.errors,
    resultAttributeData: {},
    passbackData,
    resultHeaderData: {},
  };
}

export function withWarning(result: Result, warning: string): Result {
  return { ...result, warnings: [...(result.warnings ?? []), warning] };
}
