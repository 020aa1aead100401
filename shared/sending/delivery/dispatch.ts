import { randomUUID } from 'node:crypto';
import { SinkError } from '#shared/base/result/errors.ts';
import type { Result } from '#shared/base/result/result.ts';
import type { Hold } from '#shared/io/store/holds.ts';
import type { Reply, VisitorCredentials } from '#shared/io/target/request.ts';
import type { Plan } from '../admit/admit.ts';
import type { BuiltRequest } from '../build/build.ts';
import { expectationOf } from '../extract/extract.ts';
import { type Attempt, takesKey } from './attempt.ts';
import type { QueueNeeds } from './enqueue.ts';
import { enqueue } from './enqueue.ts';
import { type FirstAttemptNeeds, firstAttempt, notSent } from './first-attempt.ts';
import type { IdempotencyKey } from './idempotency.ts';
import type { Payload } from './payload.ts';
import { endTurn, takeTurn } from './turn.ts';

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
  const request = takesKey(plan.target)
    ? { ...built, headers: { 'idempotency-key': key?.derived ?? randomUUID(), ...built.headers } }
    : built;
  const payload: Payload = { request, expectation: expectationOf(plan) };
  const { form } = plan.submission;

  if (plan.target.settings.delivery === 'sync') return sendAtOnce(payload, plan, needs, visitor, key);
  const turn = await takeTurn(request, needs);
  if (turn.mustQueue) {
    const result = await enqueue(payload, { form, key, post: visitor.post?.id }, needs);
    return result && { result, keySpent: key !== undefined };
  }
  return sendAtOnce(payload, plan, needs, visitor, key, turn.hold).finally(() => endTurn(turn, plan.target, needs));
}

async function sendAtOnce(
  payload: Payload,
  plan: Plan,
  needs: DispatchNeeds,
  visitor: VisitorCredentials,
  key: IdempotencyKey | undefined,
  hold?: Hold,
): Promise<Outcome | undefined> {
  const { delivery } = plan.target.settings;
  const { form } = plan.submission;
  if (key && !(await key.claim())) return undefined;
  const tried = await firstAttempt(payload, needs, visitor);
  const canBeSettled = tried.outcome === 'unknown' && payload.expectation.settle !== undefined;
  if (delivery === 'sync' || !(shouldQueue(tried, plan) || canBeSettled)) return finishKey(tried, key);
  try {
    const result = await enqueue(payload, { form, key, tried, hold, post: visitor.post?.id }, needs);
    return result ? { result, keySpent: key !== undefined } : tried;
  } catch (error) {
    if (!(error instanceof SinkError)) throw error;
    // "Try again" would be wrong advice for a request that may have arrived.
    return finishKey(tried.outcome === 'unknown' ? tried : notSent(error, payload.expectation), key);
  }
}

function shouldQueue({ error, result: { httpStatusCode = 0 } }: Attempt, { target }: Plan): boolean {
  return error === undefined
    ? [429, 503, ...target.settings.notApplied].includes(httpStatusCode)
    : error.code !== 'target_not_allowed';
}

async function finishKey(tried: Attempt, key?: IdempotencyKey): Promise<Outcome> {
  const { outcome, error, reason, reply } = tried;
  const { result, keySpent } = (await key?.finish?.(tried)) ?? { result: tried.result, keySpent: false };
  return { result, error, reason, reply, mayHaveActed: outcome === 'unknown', keySpent };
}
