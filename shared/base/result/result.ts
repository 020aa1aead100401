import { type ErrorCode, type FieldError, SinkError, type TargetFault } from './errors.ts';

export type Passback = Readonly<Record<string, string | readonly string[]>>;

export const STEP_STATES = ['done', 'queued', 'skipped', 'failed', 'uncertain', 'undone', 'notRun'] as const;

/** What one step of a flow did, or one of its rows. */
export interface StepReport extends Pick<Result, 'deliveryId' | 'httpStatusCode' | 'code' | 'message' | 'fault'> {
  readonly name: string;
  readonly status: (typeof STEP_STATES)[number];
}

export interface Result {
  readonly status: 'success' | 'error' | 'queued';
  readonly deliveryId?: string;
  /** The target's, absent if none came. */
  readonly httpStatusCode?: number;
  readonly code?: ErrorCode;
  readonly message?: string;
  readonly errors?: readonly FieldError[];
  readonly fault?: TargetFault;
  readonly redirect?: string;
  readonly steps?: readonly StepReport[];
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
    fault: details.fault,
    redirect: details.redirect,
    resultAttributeData: {},
    passbackData,
    resultHeaderData: {},
  };
}

export function withWarning(result: Result, warning: string): Result {
  return { ...result, warnings: [...(result.warnings ?? []), warning] };
}

/** A success that has no values. */
export function successResult(): Result {
  return { status: 'success', resultAttributeData: {}, passbackData: {}, resultHeaderData: {} };
}
