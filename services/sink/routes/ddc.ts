import type { Passback } from '#shared/base/result/result.ts';
import { tracer } from '#shared/base/telemetry/tracing.ts';
import { requireLegalCharacters } from '#shared/content/post/legal-characters.ts';
import { requireReadable } from '#shared/content/post/posted-form.ts';
import { admit } from '#shared/sending/admit/admit.ts';
import { interpret, passbackOf } from '#shared/sending/ddc/interpret.ts';
import { isParameter, Parameters } from '#shared/sending/ddc/parameters.ts';
import type { StateOperation } from '#shared/sending/ddc/render-state.ts';
import { stateOperationsOf } from '#shared/sending/ddc/render-state.ts';
import { verifySignature } from '#shared/sending/ddc/signature.ts';
import type { Outcome } from '#shared/sending/delivery/dispatch.ts';
import { KEY_FIELD } from '#shared/sending/delivery/idempotency.ts';
import { submit } from '#shared/sending/delivery/submit.ts';
import { redirectLocation } from '../guards/redirect.ts';
import type { Subject } from '../post/log-post.ts';
import { logPost } from '../post/log-post.ts';
import { idempotencyKey, readPost, refuseEntry, requireEntry } from '../post/receive.ts';
import { respond } from '../post/respond.ts';
import type { Visit } from '../visit.ts';

/** POST /ddc, from the guards to the log. */
export async function postDdc(visit: Visit): Promise<void> {
  const { runtime, origins, gate } = visit.sink;
  try {
    await requireEntry(visit);
  } catch (error) {
    return refuseEntry(visit, error);
  }

  // What is known when a stage fails still shapes the answer.
  let passback: Passback = {};
  let stateOperations: readonly StateOperation[] = [];
  let redirect: string | undefined;
  let subject: Subject = {};
  let outcome: Outcome;
  try {
    const posted = await readPost(visit, { json: false });
    const parameters = new Parameters(posted.fields);
    passback = passbackOf(parameters);
    requireReadable(posted, isParameter);
    const pinned = verifySignature(parameters, runtime.keyring.keys('signature'));
    parameters.requireKnownNames();
    stateOperations = stateOperationsOf(parameters);
    const uri = parameters.control('ddc.uri.redirect');
    if (uri !== undefined) redirect = redirectLocation(uri, visit.request, origins);

    outcome = await gate.pass(() => {
      const submission = tracer.span('interpret', () => interpret(parameters, pinned));
      const plan = tracer.span('admit', () => admit(submission, runtime));
      subject = { target: plan.target.name, method: submission.method };
      tracer.span('validate', () => requireLegalCharacters(posted.fields.filter(({ name }) => isParameter(name))));
      // Build, deliver and extract.
      return submit(plan, runtime, visit.visitor, idempotencyKey(visit, parameters.control(KEY_FIELD)));
    });
  } catch (error) {
    outcome = { result: visit.resultOf(error, passback) };
  }

  await respond(visit, outcome, { stateOperations, redirect });
  logPost(visit, subject, outcome.result);
}
