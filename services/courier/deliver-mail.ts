import type { MemoryShare } from '#shared/base/memory/budget.ts';
import type { ErrorCode } from '#shared/base/result/errors.ts';
import { SinkError } from '#shared/base/result/errors.ts';
import { asSinkError, errorResult, successResult } from '#shared/base/result/result.ts';
import { tracer } from '#shared/base/telemetry/tracing.ts';
import type { Handover } from '#shared/io/mail/mail.ts';
import type { MailServer } from '#shared/io/mail/server.ts';
import type { DeliveryRow } from '#shared/io/store/queue.ts';
import { MAIL_TARGET } from '#shared/io/store/tables.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import type { Attempt } from '#shared/sending/delivery/attempt.ts';
import { openMail } from '#shared/sending/delivery/queued-mail.ts';
import { progressAfter } from '#shared/sending/delivery/schedule.ts';
import { fetchPayload } from './fetch-payload.ts';
import { record } from './record.ts';
import type { Turn } from './turn.ts';
import { traced } from './turn.ts';

const CODES: Readonly<Record<Exclude<Handover['outcome'], 'accepted'>, ErrorCode>> = {
  rejected: 'target_rejected',
  deferred: 'target_failed',
  unsent: 'target_unreachable',
  unknown: 'target_timeout',
};

/** Makes one attempt at a leased mail. */
export function deliverMail(
  row: DeliveryRow,
  server: MailServer,
  startBy: number,
  runtime: Runtime,
  memory: MemoryShare,
): Promise<Turn> {
  const work = async (): Promise<Turn> => {
    const started = performance.now();
    const tried = attemptOf(await send(row, server, startBy, runtime, memory));
    runtime.measurements.emit('measured', {
      kind: 'attempt',
      target: MAIL_TARGET,
      outcome: tried.outcome,
      seconds: (performance.now() - started) / 1000,
    });
    return traced(turnOf(tried, row, server));
  };
  return tracer.span('delivery', work, {
    kind: 'consumer',
    attributes: { 'formsink.form': row.form ?? undefined, 'formsink.target': MAIL_TARGET },
  });
}

export function recordInterruptedMail(row: DeliveryRow, server: MailServer, runtime: Runtime): Promise<void> {
  const tried = attemptOf({ outcome: 'unknown', reason: 'interrupted', message: 'Sending was interrupted.' });
  return record(row, turnOf(tried, row, server), runtime);
}

async function send(
  { id }: DeliveryRow,
  server: MailServer,
  startBy: number,
  { store, keyring }: Runtime,
  memory: MemoryShare,
): Promise<Handover> {
  const unsent = (reason: string): Handover => ({ outcome: 'unsent', reason, message: 'It could not be sent.' });
  const { handIn } = await import('#shared/io/mail/hand-in.ts');
  const sealed = await fetchPayload(id, store, memory).catch(asSinkError);
  if (sealed instanceof SinkError) return unsent(sealed.details.reason ?? sealed.code);
  const mail = openMail(id, sealed ?? '', keyring.keys('store'));
  if (mail === undefined) return unsent('no secret opens the payload');
  // Past the lease, another worker may already be sending it.
  return performance.now() > startBy ? unsent('lease too short') : handIn(mail, server);
}

function attemptOf({ outcome, reason, message }: Handover): Attempt {
  const result =
    outcome === 'accepted' ? { ...successResult(), message } : errorResult(new SinkError(CODES[outcome], message));
  return { outcome, reason, result };
}

// One that may have arrived is sent again, as SMTP asks (RFC 5321, 3.8). Its Message-ID shows it to be the same mail.
function turnOf(tried: Attempt, row: DeliveryRow, { settings: { retry } }: MailServer): Turn {
  const { outcome, result, reason } = tried;
  return {
    progress: progressAfter(tried, row, { settings: { retry, idempotent: true } }),
    result,
    outcome,
    reason,
    tried,
  };
}
