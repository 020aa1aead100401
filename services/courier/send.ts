import type { MemoryShare } from '#shared/base/memory/budget.ts';
import { type ErrorCode, SinkError } from '#shared/base/result/errors.ts';
import { asSinkError } from '#shared/base/result/result.ts';
import { renewLease } from '#shared/io/store/lease.ts';
import type { DeliveryRow } from '#shared/io/store/queue.ts';
import type { Target } from '#shared/io/target/target.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import { editAgain } from '#shared/sending/build/build.ts';
import { type Attempt, attempt, LEASE_MARGIN, leaseTime } from '#shared/sending/delivery/attempt.ts';
import { notSent } from '#shared/sending/delivery/first-attempt.ts';
import type { Payload } from '#shared/sending/delivery/payload.ts';

// The record is gone, or the edit does not fit it. Any other failure to read it may pass.
const LASTING: readonly ErrorCode[] = ['template_not_found', 'node_not_found', 'validation_failed', 'bad_parameter'];

/** Sends a leased delivery. An edit is made on the record as it is now. */
export async function send(
  row: DeliveryRow,
  { request: queued, expectation }: Payload,
  startBy: number,
  runtime: Runtime,
  memory: MemoryShare,
): Promise<Attempt> {
  const { edit, target } = queued;
  const request = edit ? await editAgain(queued, edit, runtime, { memory }).catch(asSinkError) : queued;
  if (request instanceof SinkError)
    return { ...notSent(request, expectation), outcome: LASTING.includes(request.code) ? 'rejected' : 'unsent' };
  // Past the lease, another worker may already be deciding what became of it. A slow read earns a new one.
  if (performance.now() > startBy && !(edit && (await renew(row, target, runtime))))
    return notSent(cannotSend('lease too short'), expectation);

  const tried = await attempt(request, expectation, runtime, { memory });
  // Someone wrote between our read and our write. Nothing was applied, and the next try reads again.
  const lostRace = edit && !edit.keepsVersion && 'if-match' in request.headers && tried.result.httpStatusCode === 412;
  return lostRace ? { ...tried, outcome: 'deferred' } : tried;
}

export function cannotSend(reason: string): SinkError {
  return new SinkError('internal_error', 'It could not be sent.', { reason });
}

async function renew(row: DeliveryRow, target: Target, { store }: Runtime): Promise<boolean> {
  const startBy = performance.now() + LEASE_MARGIN;
  const renewed = await store.use((database) => renewLease(database, row, leaseTime(target))).catch(() => false);
  return renewed && performance.now() <= startBy;
}
