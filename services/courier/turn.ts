import type { Result } from '#shared/base/result/result.ts';
import { tracer } from '#shared/base/telemetry/tracing.ts';
import type { Progress } from '#shared/io/store/queue.ts';
import type { Attempt } from '#shared/sending/delivery/attempt.ts';
/** What came of one lease on a delivery: of a write, or of a settling read. */
export interface Turn {
  readonly progress: Progress;
  /** Kept only if the delivery ends here. */
  readonly result: Result;
  readonly outcome: string;
  readonly httpStatusCode?: number;
  readonly reason?: string;
  /** For the inbox. */
  readonly reply?: string;
  /** Present for a write. */
  readonly tried?: Attempt;
  readonly traceId?: string;
}

/** Call inside the delivery's span, which ends before the turn is recorded. */
export function traced(turn: Turn): Turn {
  tracer.annotate({ 'formsink.outcome': turn.outcome, 'error.type': turn.result.code });
  return { traceId: tracer.traceId(), ...turn };
}
