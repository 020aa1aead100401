import { tracer } from '#shared/base/telemetry/tracing.ts';
import type { PostedForm } from '#shared/content/post/posted-form.ts';
import type { GivenKey } from '#shared/sending/delivery/idempotency.ts';
import { readKey } from '#shared/sending/delivery/idempotency.ts';
import { requireAllowedOrigin } from '../guards/origin.ts';
import { clientOf } from '../guards/rate.ts';
import type { ReadOptions } from '../read/form.ts';
import type { Visit } from '../visit.ts';
import { logPost } from './log-post.ts';

/** The guards that come before anything is read. */
export async function requireEntry({ sink, request }: Visit): Promise<void> {
  await sink.limitRate?.(request.ip);
  requireAllowedOrigin(request, sink.origins);
}

/** Answers a post that a guard has refused. It must not touch the visitor's state, so it bypasses `respond`. */
export function refuseEntry(visit: Visit, error: unknown): void {
  const result = visit.resultOf(error);
  visit.sendResult(result);
  logPost(visit, {}, result);
}

export function readPost({ sink, request, response, memory }: Visit, options: ReadOptions): Promise<PostedForm> {
  return tracer.span('read', () => sink.readForm(request, response, options, memory));
}

/** The header's, or else the field's. */
export function idempotencyKey({ request }: Visit, field: string | undefined): GivenKey | undefined {
  return readKey(request.get('idempotency-key') || field, () => clientOf(request.ip));
}
