import { randomUUID } from 'node:crypto';
import { SinkError } from '#shared/base/result/errors.ts';
import { errorResult, type Result } from '#shared/base/result/result.ts';
import { isLineBusy } from '#shared/io/store/queue.ts';
import type { OutboundRequest, Reply, VisitorCredentials } from '#shared/io/target/request.ts';
import type { Plan } from '../admit/admit.ts';
import type { BuiltRequest } from '../build/build.ts';
import { expectationOf } from '../extract/extract.ts';
import { type Attempt, mayRebuild, takesKey } from './attempt.ts';
import type { QueueNeeds } from './enqueue.ts';
import { enqueue, lineOf } from './enqueue.ts';
import { type FirstAttemptNeeds, firstAttempt } from './first-attempt.ts';
import type { IdempotencyKey } from './idempotency.ts';
import type { Payload } from './payload.ts';

// The form itself has said that nothing was written, so corrected entries may go under the same key.
const REFUSED_BY_RULES = /^reply\./;

export interface DispatchNeeds extends FirstAttemptNeeds, QueueNeeds {}

export interface Outcome {
  readonly result: Result;
  /** What the result was made from, if no reply came. */
  readonly error?: SinkError;
  /** For the log: the kind of a failure's cause. */
  readonly reason?: string;
  /** Whether a repeat under the same key would only get this result again. */
  readonly keySpent?: boolean;
  readonly reply?: Reply;
  /** Whether the target may have applied the request although the result is an error. */
  readonly mayHaveActed?: boolean;
}

/** Sends or queues, as the target's `delivery` says. Undefined if a concurrent repeat has taken the key. */
export function dispatch(
  built: BuiltRequest,
  plan: Plan,
  needs: DispatchNeeds,
  visitor: VisitorCredentials,
): Promise<Outcome>;
export function dispatch(
  built: BuiltRequest,
  plan: Plan,
  needs: DispatchNeeds,
  visitor: VisitorCredentials,
  key?: IdempotencyKey,
): Promise<Outcome | undefined>;
export async function dispatch(
  built: BuiltRequest,
  plan: Plan,
  needs: DispatchNeeds,
  visitor: VisitorCredentials,
  key?: IdempotencyKey,
): Promise<Outcome | undefined> {
  const { delivery } = plan.target.settings;
  const request = takesKey(plan.target)
    ? { ...built, headers: { 'idempotency-key': key?.derived ?? randomUUID(), ...built.headers } }
    : built;
  const payload: Payload = { request, expectation: expectationOf(plan) };
  const { form } = plan.submission;

  if (delivery === 'queued' || (delivery === 'fallback' && (await wouldOvertake(request, needs)))) {
    const result = await enqueue(payload, { form, key }, needs);
    return result && { result, keySpent: key !== undefined };
  }
  if (key && !(await key.claim())) return undefined;
  const tried = await firstAttempt(payload, needs, visitor);
  const canBeSettled = tried.outcome === 'unknown' && payload.expectation.settle !== undefined;
  if (delivery === 'sync' || !(shouldQueue(tried) || canBeSettled)) return finishKey(tried, plan, key);
  try {
    const result = await enqueue(payload, { form, key, tried }, needs);
    return result ? { result, keySpent: key !== undefined } : tried;
  } catch (error) {
    if (!(error instanceof SinkError)) throw error;
    // "Try again" would be wrong advice for a request that may have arrived.
    return finishKey(
      tried.outcome === 'unknown'
        ? tried
        : { outcome: 'unsent', result: errorResult(error, plan.submission.passback), error },
      plan,
      key,
    );
  }
}

function shouldQueue({ error, result: { httpStatusCode } }: Attempt): boolean {
  return error === undefined ? httpStatusCode === 429 || httpStatusCode === 503 : error.code !== 'target_not_allowed';
}

// If the store cannot say, send: posts must go on working without it.
function wouldOvertake({ url }: OutboundRequest, { store }: DispatchNeeds): Promise<boolean> {
  return store.useBriefly((database) => isLineBusy(database, lineOf(url))).then((busy) => busy ?? false);
}

async function finishKey(
  { outcome, result, error, reason, reply }: Attempt,
  plan: Plan,
  key?: IdempotencyKey,
): Promise<Outcome> {
  // Where no answer came but a second call is harmless, a repeat is the visitor's way to get one.
  const frees =
    outcome === 'unsent' || (error !== undefined && mayRebuild(plan)) || REFUSED_BY_RULES.test(reason ?? '');
  await key?.finish(frees ? undefined : result);
  return { result, error, reason, reply, mayHaveActed: outcome === 'unknown', keySpent: key !== undefined && !frees };
}
