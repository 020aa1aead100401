import { SinkError } from '#shared/base/result/errors.ts';
import { asSinkError, errorResult } from '#shared/base/result/result.ts';
import type { VisitorCredentials } from '#shared/io/target/request.ts';
import { type EditNeeds, editAgain } from '../build/build.ts';
import { type Attempt, type AttemptNeeds, attempt } from './attempt.ts';
import type { Payload } from './payload.ts';
import { unlessFound } from './settling-read.ts';

export interface FirstAttemptNeeds extends AttemptNeeds, EditNeeds {}

/** The attempt that is made while the visitor waits. */
export async function firstAttempt(
  payload: Payload,
  needs: FirstAttemptNeeds,
  visitor: VisitorCredentials,
): Promise<Attempt> {
  const { request: built, expectation } = payload;
  if (built.target.settings.delivery === 'sync')
    return unlessFound(await attempt(built, expectation, needs, visitor), payload, needs, visitor);
  // Its line is free now, but a queued write may have left it since the record was read.
  const request = built.edit ? await editAgain(built, built.edit, needs, visitor).catch(asSinkError) : built;
  return request instanceof SinkError ? notSent(request, expectation) : attempt(request, expectation, needs, visitor);
}

/** The attempt that `error` kept from being made. */
export function notSent(error: SinkError, { passback }: Pick<Payload['expectation'], 'passback'>): Attempt {
  return { outcome: 'unsent', error, reason: error.details.reason ?? error.code, result: errorResult(error, passback) };
}
