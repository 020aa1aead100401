import { setTimeout as sleep } from 'node:timers/promises';
import type { MemoryShare } from '#shared/base/memory/budget.ts';
import { SinkError } from '#shared/base/result/errors.ts';
import { asSinkError, errorResult } from '#shared/base/result/result.ts';
import { tracer } from '#shared/base/telemetry/tracing.ts';
import { type DeliveryRow, settle } from '#shared/io/store/queue.ts';
import type { Target } from '#shared/io/target/target.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import { type Attempt, attempt } from '#shared/sending/delivery/attempt.ts';
import { openPayload, openResult, type Payload, sealResult } from '#shared/sending/delivery/payload.ts';
import { progressAfter } from '#shared/sending/delivery/schedule.ts';
import { fetchPayload } from './fetch-payload.ts';

const SETTLE_PAUSE = 500;
const SETTLE_TRIES = 60;
const LOG_LEVELS = { delivered: 'info', pending: 'warn', failed: 'error', uncertain: 'error' } as const;

/** Makes one attempt at a leased delivery, and records it. `startBy` is when the lease no longer covers a whole call. */
export async function deliver(
  row: DeliveryRow,
  target: Target,
  startBy: number,
  runtime: Runtime,
  memory: MemoryShare,
): Promise<Attempt> {
  const payload = await load(row, target, runtime, memory);
  const unsent = (reason: string): Attempt =>
    withoutReply('unsent', new SinkError('internal_error', 'It could not be sent.', { reason }), row, runtime);
  const work = async (): Promise<Attempt> => {
    // Past the lease, another worker may already be deciding what became of it.
    const ready = performance.now() > startBy ? 'lease too short' : payload;
    const tried =
      typeof ready === 'string' ? unsent(ready) : await attempt(ready.request, ready.expectation, runtime, { memory });
    tracer.annotate({ 'formsink.outcome': tried.outcome, 'error.type': tried.result.code });
    await recordPatiently(row, tried, target, runtime);
    return tried;
  };
  const link = (typeof payload === 'object' && payload.trace) || {};
  return tracer.span('delivery', work, {
    kind: 'consumer',
    link,
    attributes: { 'formsink.form': row.form ?? undefined, 'formsink.target': target.name },
  });
}

/** For a delivery whose worker died: it may have been sent. */
export function recordInterruption(row: DeliveryRow, target: Target, runtime: Runtime): Promise<void> {
  const error = new SinkError('target_timeout', 'Sending was interrupted. The target may have received the request.', {
    reason: 'interrupted',
  });
  return record(row, withoutReply('unknown', error, row, runtime), target, runtime);
}

/** The payload, or why it cannot be had. */
async function load(
  { id }: DeliveryRow,
  target: Target,
  { store, config, keyring }: Runtime,
  memory: MemoryShare,
): Promise<Payload | string> {
  const sealed = await fetchPayload(id, store, memory).catch(asSinkError);
  if (sealed instanceof SinkError) return sealed.details.reason ?? sealed.code;
  return openPayload(id, sealed ?? '', target, config.profiles, keyring.keys('store')) ?? 'no secret opens the payload';
}

// Only this process knows the outcome, so it waits for a store that is restarting.
async function recordPatiently(row: DeliveryRow, tried: Attempt, target: Target, runtime: Runtime): Promise<void> {
  for (let tries = 1; ; tries += 1) {
    try {
      return await record(row, tried, target, runtime);
    } catch (error) {
      if (tries === SETTLE_TRIES) throw error;
      await sleep(SETTLE_PAUSE);
    }
  }
}

function withoutReply(
  outcome: Attempt['outcome'],
  error: SinkError,
  { id, result }: DeliveryRow,
  { keyring }: Runtime,
): Attempt {
  return {
    outcome,
    error,
    reason: error.details.reason,
    result: errorResult(error, openResult(id, result, keyring.keys('store'))?.passbackData),
  };
}

async function record(
  row: DeliveryRow,
  tried: Attempt,
  target: Target,
  { store, keyring, log }: Runtime,
): Promise<void> {
  const progress = progressAfter(tried, row, target);
  const { state } = progress;
  const result = state === 'pending' ? row.result : sealResult(row.id, tried.result, keyring.keys('store'));
  const recorded = await store.use((database) => settle(database, row, progress, result));
  const facts = {
    deliveryId: row.id,
    traceId: tracer.traceId(),
    form: row.form ?? undefined,
    target: target.name,
    method: row.method,
    outcome: tried.outcome,
  };
  const details = { httpStatusCode: tried.result.httpStatusCode, reason: tried.reason };
  if (recorded) log[LOG_LEVELS[state]]({ ...facts, state, ...details }, 'delivery');
  else log.warn({ ...facts, ...details }, 'attempt not recorded: its lease had run out');
}
