import type { EventEmitter } from 'node:events';
import type { Result } from '#shared/base/result/result.ts';
import { keyId } from '#shared/base/secret/encryption.ts';
import type { Keyring } from '#shared/base/secret/keyring.ts';
import { randomId } from '#shared/base/secret/random.ts';
import { tracer } from '#shared/base/telemetry/tracing.ts';
import type { Hold } from '#shared/io/store/holds.ts';
import type { Progress } from '#shared/io/store/queue.ts';
import type { Store } from '#shared/io/store/store.ts';
import type { Database } from '#shared/io/store/tables.ts';
import type { Attempt } from './attempt.ts';
import type { IdempotencyKey } from './idempotency.ts';
import { addressOf, lineOf } from './lines.ts';
import { type Payload, sealPayload, sealResult } from './payload.ts';
import type { QueueAlignment } from './queue-alignment.ts';
import { commitEntry } from './queue-entry.ts';
import type { QueueRoom } from './queue-room.ts';
import { progressAfterWrite } from './settling.ts';

export interface QueueNeeds {
  readonly store: Store;
  readonly keyring: Keyring;
  readonly queueAlignment: QueueAlignment;
  readonly queueRoom: QueueRoom;
  /** A courier in this process listens here, so that it need not wait for its next poll. */
  readonly queueEvents: EventEmitter<{ queued: [target: string] }>;
}

export const UNTRIED: Progress = { state: 'pending', delay: 0, tries: 0, attempts: '[]' };

interface Origin {
  readonly form?: string;
  readonly post?: string;
  readonly key?: IdempotencyKey;
  /** The attempt that `fallback` has made already. */
  readonly tried?: Attempt;
  /** The place that was kept for it meanwhile. */
  readonly hold?: Hold;
}

/** Commits the delivery together with its key. Undefined, with nothing written, if another request holds that key. */
export function enqueue(payload: Payload, origin: Origin, needs: QueueNeeds): Promise<Result | undefined> {
  const trace = tracer.carrier();
  const address = addressOf(payload.request.url);
  return tracer.span('enqueue', () => commit({ trace, address, ...payload }, origin, needs));
}

async function commit(
  payload: Payload,
  { form, post, key, tried, hold }: Origin,
  needs: QueueNeeds,
): Promise<Result | undefined> {
  const { target, method } = payload.request;
  const id = randomId();
  const keys = needs.keyring.keys('store');
  const result: Result = {
    status: 'queued',
    deliveryId: id,
    resultAttributeData: {},
    passbackData: payload.expectation.passback,
    resultHeaderData: {},
  };
  const progress = tried ? progressAfterWrite(tried, { ...UNTRIED, method }, target, payload) : UNTRIED;
  const delivery = {
    id,
    target: target.name,
    form: form ?? null,
    post,
    method,
    line: lineOf(id, payload.request),
    key_id: keyId(keys[0]),
    ...progress,
    payload: sealPayload(id, payload, keys),
    result: sealResult(id, tried && progress.state !== 'pending' ? tried.result : result, keys),
  };
  const entry = {
    delivery,
    hold,
    room: needs.queueRoom,
    recordKey: key && ((transaction: Database) => key.record(transaction, result)),
  };
  const committed = await needs.store.use((database) => commitEntry(database, entry));
  if (committed) needs.queueEvents.emit('queued', target.name);
  return committed ? result : undefined;
}
