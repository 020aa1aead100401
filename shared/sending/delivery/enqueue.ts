import { createHash, randomBytes } from 'node:crypto';
import type { EventEmitter } from 'node:events';
import type { Result } from '#shared/base/result/result.ts';
import { keyId } from '#shared/base/secret/encryption.ts';
import type { Keyring } from '#shared/base/secret/keyring.ts';
import { tracer } from '#shared/base/telemetry/tracing.ts';
import { addDelivery, inLine, type Progress } from '#shared/io/store/queue.ts';
import type { Store } from '#shared/io/store/store.ts';
import type { Target } from '#shared/io/target/target.ts';
import type { Attempt } from './attempt.ts';
import type { IdempotencyKey } from './idempotency.ts';
import { type Payload, sealPayload, sealResult } from './payload.ts';
import { progressAfterWrite } from './settling.ts';

export interface QueueNeeds {
  readonly store: Store;
  readonly keyring: Keyring;
  /** A courier in this process listens here, so that it need not wait for its next poll. */
  readonly queueEvents: EventEmitter<{ queued: [Target] }>;
}

const UNTRIED: Progress = { state: 'pending', delay: 0, tries: 0, attempts: '[]' };

interface Origin {
  readonly form?: string;
  readonly key?: IdempotencyKey;
  /** The attempt that `fallback` has made already. */
  readonly tried?: Attempt;
}

/** Writes to one URL wait in one line. */
export function lineOf(url: URL): string {
  return createHash('sha256')
    .update(url.origin + url.pathname + url.search)
    .digest('hex');
}

/** Commits the delivery together with its key. Undefined, with nothing written, if another request holds that key. */
export function enqueue(payload: Payload, origin: Origin, needs: QueueNeeds): Promise<Result | undefined> {
  const trace = tracer.carrier();
  return tracer.span('enqueue', () => commit({ ...payload, trace }, origin, needs));
}

async function commit(payload: Payload, { form, key, tried }: Origin, needs: QueueNeeds): Promise<Result | undefined> {
  const { target, method, url } = payload.request;
  const id = randomBytes(16).toString('hex');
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
    method,
    line: lineOf(url),
    key_id: keyId(keys[0]),
    ...progress,
    payload: sealPayload(id, payload, keys),
    result: sealResult(id, tried && progress.state !== 'pending' ? tried.result : result, keys),
  };
  const committed = await needs.store.use((database) =>
    inLine(database, delivery.line, async (transaction) => {
      if (key && !(await key.record(transaction, result))) return false;
      await addDelivery(transaction, delivery);
      return true;
    }),
  );
  if (committed) needs.queueEvents.emit('queued', target);
  return committed ? result : undefined;
}
