import type { RequestHandler } from 'express';
import { asSinkError, type Passback, type Result, withWarning } from '#shared/base/result/result.ts';
import { tracer } from '#shared/base/telemetry/tracing.ts';
import type { Html } from '#shared/base/text/html.ts';
import type { PostedForm } from '#shared/content/post/posted-form.ts';
import { dueOperations, nextState, type StateOperation } from '#shared/sending/ddc/render-state.ts';
import type { Outcome } from '#shared/sending/delivery/dispatch.ts';
import { type GivenKey, readKey } from '#shared/sending/delivery/idempotency.ts';
import { requireAllowedOrigin } from './guards/origin.ts';
import { clientOf } from './guards/rate.ts';
import type { ReadOptions } from './read/form.ts';
import { report, type Subject } from './report.ts';
import { redirect } from './send.ts';
import type { Sink } from './sink.ts';
import { statusOf } from './status.ts';
import { traced } from './traced.ts';
import { Visit } from './visit.ts';

/** A submission in progress. A route fills it in as it learns, so that a failure is answered with all that is known. */
export class Post extends Visit {
  passback: Passback = {};
  stateOperations: readonly StateOperation[] = [];
  redirect: string | undefined;
  /** For the log and the metrics. */
  subject: Subject = {};
  /** Whether sending again takes a new idempotency key. */
  keySpent = false;
  /** What a browser gets instead of the result page, when the post has failed. */
  failurePage: ((result: Result) => Html) | undefined;

  readonly #started = performance.now();

  /** The guards that come before anything is read. */
  async requireEntry(): Promise<void> {
    await this.sink.limitRate?.(this.request.ip);
    requireAllowedOrigin(this.request, this.sink.origins);
  }

  report(result: Result): void {
    report(this, result, performance.now() - this.#started);
  }

  /** The header's, or else the field's. */
  idempotencyKey(field: string | undefined): GivenKey | undefined {
    return readKey(this.request.get('idempotency-key') || field, () => clientOf(this.request.ip));
  }

  answer(result: Result): void {
    if (this.wantsPage && result.redirect !== undefined) {
      redirect(this.response, result.redirect);
      return;
    }
    const page = result.status === 'error' && this.wantsPage ? this.failurePage?.(result) : undefined;
    if (page === undefined) this.sendResult(result);
    else this.sendPage(statusOf(result), page);
  }
}

/** Notes how the post is to be answered, and returns the work. That work may be refused if the service is busy. */
type Prepare = (post: Post, form: PostedForm) => () => Promise<Outcome>;

/** The stages that every submission shares: the guards and `read` at the start, and `respond` at the end. */
export function postingRoute(sink: Sink, reading: ReadOptions, prepare: Prepare): RequestHandler {
  return traced(async (request, response) => {
    const post = new Post(sink, request, response);
    let admitted = false;
    let result: Result;
    try {
      await post.requireEntry();
      admitted = true;
      const form = await tracer.span('read', () => sink.readForm(request, response, reading));
      const outcome = await sink.gate.pass(prepare(post, form));
      result = outcome.error ? post.resultOf(outcome.error, post.passback) : outcome.result;
      post.keySpent = outcome.keySpent ?? false;
    } catch (error) {
      result = post.resultOf(error, post.passback);
    }
    post.keySpent ||= result.code === 'idempotency_conflict';
    if (post.keySpent) response.setHeader('X-Idempotency-Key-Spent', 'true');
    // A post that a guard refused must not touch the visitor's state.
    if (admitted) await tracer.span('respond', () => respond(post, result));
    else post.sendResult(result);
    post.report(result);
  });
}

async function respond(post: Post, result: Result): Promise<void> {
  const names = {
    sessionAttribute: post.query.get('resultSessionAttribute')?.trim(),
    renderParameter: post.query.get('resultRenderParameter')?.trim(),
  };
  const keepsResult = Boolean(names.sessionAttribute || names.renderParameter);
  const operations = dueOperations(post.stateOperations, result);
  try {
    if (keepsResult || operations.length > 0) {
      await post.sink.sessions.update(post.request, post.response, (state) =>
        nextState(state, operations, names, result),
      );
    }
  } catch (thrown) {
    // The target may have acted, so the outcome stands. The page that the visitor came from could not show it.
    const error = asSinkError(thrown);
    post.cause = { reason: error.details.reason, ...post.cause };
    return post.answer(withWarning(result, `Render state was not saved. ${error.message}`));
  }
  const leaves = post.wantsPage && (keepsResult || result.status !== 'error');
  const location = leaves ? (post.redirect ?? (keepsResult ? post.referer : undefined)) : undefined;
  if (location === undefined) return post.answer(result);
  redirect(post.response, location);
}
