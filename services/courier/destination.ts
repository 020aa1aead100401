import type { MemoryShare } from '#shared/base/memory/budget.ts';
import type { MailServer } from '#shared/io/mail/server.ts';
import type { DeliveryRow } from '#shared/io/store/queue.ts';
import { MAIL_TARGET } from '#shared/io/store/tables.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import { LEASE_MARGIN, leaseTime } from '#shared/sending/delivery/attempt.ts';
import { deliver, recordInterruption } from './deliver.ts';
import { deliverMail, recordInterruptedMail } from './deliver-mail.ts';
import type { Turn } from './turn.ts';

// Hosted mail servers allow an account only a few connections.
const MAILS_AT_ONCE = 3;

/** What a lane sends to: a target, or the mail server. */
export interface Destination {
  readonly name: string;
  /** Deliveries at once. */
  readonly concurrency: number;
  /** In milliseconds, as `leaseTime`. */
  readonly firstRetry: number;
  readonly leaseTime: number;
  /** One turn of a leased delivery. `startBy` is when the lease no longer covers a whole call. */
  deliver(row: DeliveryRow, startBy: number, memory: MemoryShare): Promise<Turn>;
  /** For a delivery whose worker died. */
  recordInterruption(row: DeliveryRow): Promise<void>;
}

/** Every target, since one that is synchronous now may have deliveries from before. */
export function destinationsOf(runtime: Runtime): Destination[] {
  const { targets, mail } = runtime;
  const ofTargets = Array.from(
    targets.values(),
    (target): Destination => ({
      name: target.name,
      concurrency: Math.min(target.settings.queueConcurrency, target.settings.concurrency),
      firstRetry: target.settings.retry[0] ?? 0,
      leaseTime: leaseTime(target),
      deliver: (row, startBy, memory) => deliver(row, target, startBy, runtime, memory),
      recordInterruption: (row) => recordInterruption(row, target, runtime),
    }),
  );
  return mail ? [...ofTargets, mailDestination(mail, runtime)] : ofTargets;
}

function mailDestination(server: MailServer, runtime: Runtime): Destination {
  return {
    name: MAIL_TARGET,
    concurrency: MAILS_AT_ONCE,
    firstRetry: server.settings.retry[0] ?? 0,
    leaseTime: server.settings.timeout + LEASE_MARGIN,
    deliver: (row, startBy, memory) => deliverMail(row, server, startBy, runtime, memory),
    recordInterruption: (row) => recordInterruptedMail(row, server, runtime),
  };
}
