import type { Result } from '#shared/base/result/result.ts';
import { asSinkError, withWarning } from '#shared/base/result/result.ts';
import { tracer } from '#shared/base/telemetry/tracing.ts';
import type { Html } from '#shared/base/text/html.ts';
import type { StateOperation } from '#shared/sending/ddc/render-state.ts';
import { dueOperations, nextState } from '#shared/sending/ddc/render-state.ts';
import type { Outcome } from '#shared/sending/delivery/dispatch.ts';
import type { Wording } from '../pages/result-page.ts';
import { redirect } from '../send.ts';
import { statusOf } from '../status.ts';
import type { Visit } from '../visit.ts';

/** What a form asks of its answer. */
export interface AnswerOptions {
  readonly stateOperations?: readonly StateOperation[];
  readonly redirect?: string;
  /** The words for the result page. */
  readonly wording?: Wording;
  /** What a browser gets instead of the result page, when the post has failed. */
  readonly failurePage?: Html;
}

/** Whether sending again takes a new idempotency key. */
export function isKeySpent({ keySpent, result }: Outcome): boolean {
  return keySpent ?? result.code === 'idempotency_conflict';
}

/** Keeps a failure's cause for the log. */
export function noteOutcome(visit: Visit, { error, reason }: Outcome): void {
  if (error) visit.noteFailure(error);
  else if (reason) visit.cause = { reason };
}

/** The last stage: updates the render state, and answers with JSON, a page or a redirect. */
export function respond(visit: Visit, outcome: Outcome, options: AnswerOptions): Promise<void> {
  noteOutcome(visit, outcome);
  if (isKeySpent(outcome)) visit.response.setHeader('X-Idempotency-Key-Spent', 'true');
  return tracer.span('respond', () => updateStateAndAnswer(visit, outcome.result, options));
}

async function updateStateAndAnswer(visit: Visit, result: Result, options: AnswerOptions): Promise<void> {
  const { sink, request, response, query } = visit;
  const names = {
    sessionAttribute: query.get('resultSessionAttribute')?.trim(),
    renderParameter: query.get('resultRenderParameter')?.trim(),
  };
  const keepsResult = Boolean(names.sessionAttribute || names.renderParameter);
  const operations = dueOperations(options.stateOperations ?? [], result);
  try {
    if (keepsResult || operations.length > 0)
      await sink.sessions.update(request, response, (state) => nextState(state, operations, names, result));
  } catch (thrown) {
    // The target may have acted, so the outcome stands. The page that the visitor came from could not show it.
    const error = asSinkError(thrown);
    visit.cause = { reason: error.details.reason, ...visit.cause };
    return answer(visit, withWarning(result, `Render state was not saved. ${error.message}`), options);
  }
  let location: string | undefined;
  if (keepsResult) location = options.redirect ?? visit.referer;
  else if (result.status !== 'error') location = options.redirect;
  if (visit.wantsPage && location !== undefined) redirect(response, location);
  else answer(visit, result, options);
}

function answer(visit: Visit, result: Result, { wording, failurePage }: AnswerOptions): void {
  if (visit.wantsPage && result.redirect !== undefined) redirect(visit.response, result.redirect);
  else if (failurePage) visit.sendPage(statusOf(result), failurePage);
  else visit.sendResult(result, wording);
}
