import { setTimeout as sleep } from 'node:timers/promises';
import { followDelivery } from '#shared/features/posting/follow-delivery.ts';
import type { DeliveryRow } from '#shared/io/store/queue.ts';
import { settle } from '#shared/io/store/settle.ts';
import type { Database } from '#shared/io/store/tables.ts';
import { MAIL_TARGET } from '#shared/io/store/tables.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import { sealResult } from '#shared/sending/delivery/payload.ts';
import type { Turn } from './turn.ts';

const RECORD_PAUSE = 500;
const RECORD_TRIES = 60;
const LOG_LEVELS = { delivered: 'info', pending: 'warn', failed: 'error', uncertain: 'error' } as const;

/** Only this process knows the outcome, so it waits for a store that is restarting. */
export async function recordPatiently(row: DeliveryRow, turn: Turn, runtime: Runtime): Promise<void> {
  for (let tries = 1; ; tries += 1) {
    try {
      return await record(row, turn, runtime);
    } catch (error) {
      if (tries === RECORD_TRIES) throw error;
      await sleep(RECORD_PAUSE);
    }
  }
}

export async function record(
  row: DeliveryRow,
  { progress, result, outcome, httpStatusCode, reason, reply, traceId }: Turn,
  runtime: Runtime,
): Promise<void> {
  const { store, keyring, log } = runtime;
  const { state } = progress;
  const sealed = state === 'pending' ? row.result : sealResult(row.id, result, keyring.keys('store'));
  const post = row.target === MAIL_TARGET ? null : row.post;
  const follow =
    post === null
      ? undefined
      : (transaction: Database): Promise<void> => followDelivery(transaction, post, reply, runtime);
  const recorded = await store.use((database) => settle(database, row, progress, sealed, follow));
  const facts = {
    deliveryId: row.id,
    traceId,
    form: row.form ?? undefined,
    target: row.target,
    method: row.method,
    outcome,
  };
  const details = { httpStatusCode, reason };
  if (recorded) log[LOG_LEVELS[state]](Object.assign(facts, { state }, details), 'delivery');
  else log.warn({ ...facts, ...details }, 'attempt not recorded: its lease had run out');
}
