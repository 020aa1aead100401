import { createHash, randomBytes } from 'node:crypto';
import type { Result } from '#shared/base/result/result.ts';
import { keyId } from '#shared/base/secret/encryption.ts';
import { tracer } from '#shared/base/telemetry/tracing.ts';
import { addDelivery, inLine, type Progress } from '#shared/io/store/queue.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import type { Attempt } from './attempt.ts';
import type { IdempotencyKey } from './idempotency.ts';
import { type Payload, sealPayload, sealResult } from './payload.ts';
import { progressAfter } from './schedule.ts';

const UNTRIED: Progress = { state: 'pending', delay: 0, tries: 0, attempts: '[]' };

interface Circumstances {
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
export function enqueue(payload: Payload, circumstances: Circumstances, runtime: Runtime): Promise<Result | undefined> {
  const trace = tracer.carrier();
  return tracer.span('enqueue', () => commit({ ...payload, trace }, circumstances, runtime));
}

async function commit(
  payload: Payload,
  { form, key, tried }: Circumstances,
  runtime: Runtime,
): Promise<Result | undefined> {
  const { target, method, url } = payload.request;
  const id = randomBytes(16).toString('hex');
  const keys = runtime.keyring.keys('store');
  const result: Result = {
    status: 'queued',
    deliveryId: id,
    resultAttributeData: {},
    passbackData: payload.expectation.passback,
    resultHeaderData: {},
  };
  const progress = tried ? progressAfter(tried, { ...UNTRIED, method }, target) : UNTRIED;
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
  const committed = await runtime.store.use((database) =>
    inLine(database, delivery.line, async (transaction) => {
      if (key && !(await key.record(transaction, result))) return false;
      await addDelivery(transaction, delivery);
      return true;
    }),
  );
  if (committed) runtime.events.emit('queued', target);
  return committed ? result : undefined;
}
