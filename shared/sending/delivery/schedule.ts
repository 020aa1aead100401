import * as z from 'zod';
import type { DeliveryRow, Progress } from '#shared/io/store/queue.ts';
import type { DeliveryState } from '#shared/io/store/tables.ts';
import { BY_STATUS } from '../extract/refusal.ts';
import type { RetryPolicy } from './attempt.ts';
import { type Attempt, isRepeatable } from './attempt.ts';
import { mayBeInProgress } from './in-progress.ts';

const JITTER = 0.2;
export const RECORDS_KEPT = 50;
// What a target answers to a repeat of something that it did apply.
const ALREADY_APPLIED = [404, 409, 410, 412];

const recordsSchema = z.array(
  z.object({
    at: z.string(),
    outcome: z.string(),
    httpStatusCode: z.number().optional(),
    reason: z.string().optional(),
  }),
);

export type AttemptRecord = z.output<typeof recordsSchema>[number];

type History = Pick<DeliveryRow, 'method' | 'tries' | 'attempts'>;

export function attemptsOf({ attempts }: Pick<DeliveryRow, 'attempts'>): AttemptRecord[] {
  return recordsSchema.parse(JSON.parse(attempts));
}

/** Where an attempt leaves a delivery, and when the next is due. */
export function progressAfter(attempt: Attempt, history: History, target: RetryPolicy): Progress {
  const { outcome, result, reason, retryAfter = 0 } = attempt;
  const earlier = attemptsOf(history);
  const wait = target.settings.retry[history.tries];
  const record: AttemptRecord = {
    at: new Date().toISOString(),
    outcome,
    httpStatusCode: result.httpStatusCode,
    reason: reason === BY_STATUS ? undefined : reason,
  };
  return {
    state: stateAfter(attempt, history, target),
    // Only ever later, so that Retry-After holds. Deliveries that failed together then do not return together.
    delay: Math.max(wait ?? 0, retryAfter) * (1 + Math.random() * JITTER),
    tries: history.tries + 1,
    attempts: JSON.stringify([...earlier, record].slice(-RECORDS_KEPT)),
  };
}

function stateAfter({ outcome, result }: Attempt, history: History, target: RetryPolicy): DeliveryState {
  if (outcome === 'accepted') return 'delivered';
  if (outcome === 'unknown' && !isRepeatable(history.method, target)) return 'uncertain';
  if (outcome !== 'rejected') return history.tries < target.settings.retry.length ? 'pending' : 'failed';
  const mayHaveArrived = attemptsOf(history).some((each) => each.outcome === 'unknown');
  if (mayHaveArrived && mayBeInProgress(result, target) && history.tries < target.settings.retry.length)
    return 'pending';
  return mayHaveArrived && ALREADY_APPLIED.includes(result.httpStatusCode ?? 0) ? 'uncertain' : 'failed';
}
