import type { IncomingHttpHeaders } from 'node:http';
import { SinkError } from '#shared/base/result/errors.ts';
import { errorResult, type Result } from '#shared/base/result/result.ts';
import type { Limits } from '#shared/base/settings/limits.ts';
import type { Measurements } from '#shared/base/telemetry/measurement.ts';
import { tracer } from '#shared/base/telemetry/tracing.ts';
import { decidingReply } from '#shared/io/odata/batch.ts';
import type { Sender } from '#shared/io/target/request.ts';
import {
  type OutboundRequest,
  type Reply,
  TransportError,
  type VisitorCredentials,
} from '#shared/io/target/request.ts';
import type { TargetSettings } from '#shared/io/target/schema.ts';
import type { Target } from '#shared/io/target/target.ts';
import type { Plan } from '../admit/admit.ts';
import { accumulate } from '../build/record-edit.ts';
import { type Expectation, extract } from '../extract/extract.ts';
import { asInProgress, mayBeInProgress } from './in-progress.ts';

export const LEASE_MARGIN = 5000;
const LONGEST_RETRY_AFTER = 86_400_000;

export interface AttemptNeeds {
  readonly outbound: Sender;
  readonly limits: Limits;
  readonly measurements: Measurements;
}

/** What the queue must know of a target, or of the mail server, to try again. */
export interface RetryPolicy {
  readonly settings: Pick<TargetSettings, 'retry' | 'idempotent'>;
}

/** What one call did, as far as can be known. */
export interface Attempt {
  readonly outcome:
    | 'accepted'
    /** It said no, and would again. */
    | 'rejected'
    /** It said "not now": 408, 429, 503, or one of its `notApplied`. */
    | 'deferred'
    /** No connection was made. */
    | 'unsent'
    /** It may have acted: no answer came, or a server error did. */
    | 'unknown';
  readonly result: Result;
  readonly reply?: Reply;
  /** Present if no reply came. */
  readonly error?: SinkError;
  /** For the log: the kind of a failure's cause. */
  readonly reason?: string;
  /** In milliseconds. */
  readonly retryAfter?: number;
}

export async function attempt(
  request: OutboundRequest,
  expectation: Expectation,
  needs: AttemptNeeds,
  visitor: VisitorCredentials,
): Promise<Attempt> {
  const started = performance.now();
  const tried = await call(request, expectation, needs, visitor);
  needs.measurements.emit('measured', {
    kind: 'attempt',
    target: request.target.name,
    outcome: tried.outcome,
    seconds: (performance.now() - started) / 1000,
  });
  return tried;
}

async function call(
  request: OutboundRequest,
  expectation: Expectation,
  needs: AttemptNeeds,
  visitor: VisitorCredentials,
): Promise<Attempt> {
  try {
    const answer = await tracer.span('deliver', () => needs.outbound.send(request, visitor));
    const reply = request.target.settings.odata ? decidingReply(request, answer) : answer;
    visitor.post?.onReply?.(reply, request);
    const { result, reason } = tracer.span('extract', () => extract(expectation, request, reply, needs.limits));
    if (reply.headers['retry-after'] !== undefined && mayBeInProgress(result, request.target))
      return { outcome: 'unknown', result: asInProgress(result), reply, retryAfter: retryAfterOf(reply.headers) };
    return {
      outcome: outcomeOf(result, request.target),
      result,
      reason,
      reply,
      retryAfter: retryAfterOf(reply.headers),
    };
  } catch (error) {
    if (!(error instanceof SinkError)) throw error;
    const outcome = error instanceof TransportError && error.maybeReceived ? 'unknown' : 'unsent';
    return { outcome, result: errorResult(error, expectation.passback), error, reason: error.details.reason };
  }
}

/** Whether sending the request twice has the effect of sending it once. */
export function isRepeatable(method: string, target: RetryPolicy): boolean {
  return method === 'put' || method === 'delete' || target.settings.idempotent;
}

/** Whether the target's writes carry an Idempotency-Key. */
export function takesKey({ settings }: Target): boolean {
  return settings.idempotent || settings.delivery !== 'sync';
}

/** As `isRepeatable`, for a request that is built anew. One that adds to the document it has just read would add twice. */
export function mayRebuild({ submission: { method }, edits, editsRecord, target }: Plan): boolean {
  return isRepeatable(method, target) && !(editsRecord && accumulate(edits));
}

/** Longer than an attempt can take. OAuth2 and OData each make a call into a token and a call, twice. */
export function leaseTime({ settings }: Target): number {
  return (
    settings.timeout * (settings.auth?.type === 'oauth2' ? 4 : 1) * (settings.odata ? 4 : 1) +
    (settings.adapters.length > 0 ? 2 * settings.timeout : 0) +
    LEASE_MARGIN
  );
}

function outcomeOf({ status, httpStatusCode = 0, code }: Result, { settings }: Target): Attempt['outcome'] {
  if (status === 'success') return 'accepted';
  if ([408, 429, 503, ...settings.notApplied].includes(httpStatusCode)) return 'deferred';
  return code === 'target_failed' ? 'unknown' : 'rejected';
}

function retryAfterOf({ 'retry-after': header }: IncomingHttpHeaders): number | undefined {
  if (header === undefined) return undefined;
  const delay = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return delay > 0 ? Math.min(delay, LONGEST_RETRY_AFTER) : undefined;
}
