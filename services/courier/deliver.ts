import type { MemoryShare } from '#shared/base/memory/budget.ts';
import { SinkError } from '#shared/base/result/errors.ts';
import { asSinkError, errorResult, type Result } from '#shared/base/result/result.ts';
import { tracer } from '#shared/base/telemetry/tracing.ts';
import { keptReply } from '#shared/features/inbox/keep.ts';
import type { DeliveryRow } from '#shared/io/store/queue.ts';
import type { Target } from '#shared/io/target/target.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import type { Attempt } from '#shared/sending/delivery/attempt.ts';
import { notSent } from '#shared/sending/delivery/first-attempt.ts';
import { openPayload, openResult, type Payload } from '#shared/sending/delivery/payload.ts';
import { type Doubt, doubtOf, progressAfterRead, progressAfterWrite } from '#shared/sending/delivery/settling.ts';
import { type Finding, lookFor, resultOfFound, unclear } from '#shared/sending/delivery/settling-read.ts';
import { fetchPayload } from './fetch-payload.ts';
import { record } from './record.ts';
import { cannotSend, send } from './send.ts';
import type { Turn } from './turn.ts';
import { traced } from './turn.ts';

/** Makes one attempt at a leased delivery, or its settling read. */
export async function deliver(
  row: DeliveryRow,
  target: Target,
  startBy: number,
  runtime: Runtime,
  memory: MemoryShare,
): Promise<Turn> {
  const loaded = await load(row, target, runtime, memory).catch(asSinkError);
  const payload = loaded instanceof SinkError ? undefined : loaded;
  const whyNoPayload =
    loaded instanceof SinkError ? (loaded.details.reason ?? loaded.code) : 'no secret opens the payload';
  const doubt = doubtOf(row);

  const write = async (): Promise<Turn> => {
    const tried = payload
      ? await send(row, payload, startBy, runtime, memory)
      : notSent(cannotSend(whyNoPayload), { passback: passbackOf(row, runtime) });
    return turnOfWrite(tried, row, target, payload);
  };
  const read = async (open: Doubt): Promise<Turn> => {
    const settle = payload?.expectation.settle;
    const finding = settle ? await lookFor(settle, target, runtime, { memory }) : unclear(whyNoPayload);
    return turnOfRead(finding, open, row, target, payload, runtime);
  };
  return tracer.span('delivery', async () => traced(await (doubt ? read(doubt) : write())), {
    kind: 'consumer',
    link: payload?.trace ?? {},
    attributes: { 'formsink.form': row.form ?? undefined, 'formsink.target': target.name },
  });
}

/** For a delivery whose worker died: it may have been sent, unless that worker had only its settling read to make. */
export async function recordInterruption(row: DeliveryRow, target: Target, runtime: Runtime): Promise<void> {
  const memory = runtime.memory.share();
  // A payload that this release cannot read must not hold up the recovery of others.
  const payload = await load(row, target, runtime, memory)
    .catch((error: unknown) => {
      if (error instanceof SinkError) throw error;
      return undefined;
    })
    .finally(() => memory.keepOnly(0));
  const doubt = doubtOf(row);
  const error = new SinkError('target_timeout', 'Sending was interrupted. The target may have received the request.', {
    reason: 'interrupted',
  });
  const turn = doubt
    ? turnOfRead(unclear('interrupted'), doubt, row, target, payload, runtime)
    : turnOfWrite(withoutReply('unknown', error, row, runtime), row, target, payload);
  await record(row, turn, runtime);
}

/** Undefined if it cannot be opened. It throws if the store fails. */
async function load(
  { id }: DeliveryRow,
  target: Target,
  { store, config, keyring }: Runtime,
  memory: MemoryShare,
): Promise<Payload | undefined> {
  const sealed = await fetchPayload(id, store, memory);
  return openPayload(id, sealed ?? '', target, config.profiles, keyring.keys('store'));
}

function turnOfWrite(tried: Attempt, row: DeliveryRow, target: Target, payload: Payload | undefined): Turn {
  const { outcome, result, reason } = tried;
  const progress = progressAfterWrite(tried, row, target, payload);
  const reply = row.post !== null && payload && tried.reply ? keptReply(tried.reply, payload.request) : undefined;
  return { progress, result, outcome, httpStatusCode: result.httpStatusCode, reason, reply, tried };
}

function turnOfRead(
  finding: Finding,
  doubt: Doubt,
  row: DeliveryRow,
  target: Target,
  payload: Payload | undefined,
  runtime: Runtime,
): Turn {
  const progress = progressAfterRead(finding, doubt, row, target, payload?.expectation.settle?.rules.settings.after);
  if (payload && finding.outcome === 'found')
    return { ...finding, progress, result: resultOfFound(payload.expectation) };
  const error =
    finding.outcome === 'absent'
      ? new SinkError('target_unreachable', 'The request was sent, but the target has not applied it.')
      : new SinkError('target_timeout', 'The target may have received the request, but does not tell whether it has.');
  return { ...finding, progress, result: errorResult(error, passbackOf(row, runtime)) };
}

function withoutReply(outcome: Attempt['outcome'], error: SinkError, row: DeliveryRow, runtime: Runtime): Attempt {
  return { outcome, error, reason: error.details.reason, result: errorResult(error, passbackOf(row, runtime)) };
}

function passbackOf({ id, result }: DeliveryRow, { keyring }: Runtime): Result['passbackData'] {
  return openResult(id, result, keyring.keys('store'))?.passbackData ?? {};
}
