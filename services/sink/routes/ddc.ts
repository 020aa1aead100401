import type { RequestHandler } from 'express';
import { KEY_FIELD } from '../../../shared/delivery/idempotency.ts';
import { admit } from '../../../shared/pipeline/admit.ts';
import { submit } from '../../../shared/pipeline/submit.ts';
import { requireLegalCharacters } from '../../../shared/pipeline/validate.ts';
import { interpret, passbackOf } from '../../../shared/protocol/interpret.ts';
import { isParameter, Parameters } from '../../../shared/protocol/parameters.ts';
import { requireReadable } from '../../../shared/protocol/posted-form.ts';
import { stateOperationsOf } from '../../../shared/protocol/render-state.ts';
import { verifySignature } from '../../../shared/protocol/signature.ts';
import { tracer } from '../../../shared/telemetry/tracing.ts';
import { redirectLocation } from '../guards/redirect.ts';
import { postingRoute } from '../post.ts';
import type { Sink } from '../sink.ts';

export function ddcRoute(sink: Sink): RequestHandler {
  const { runtime, origins } = sink;
  return postingRoute(sink, { json: false }, (post, form) => {
    const parameters = new Parameters(form.fields);
    post.passback = passbackOf(parameters);
    requireReadable(form, isParameter);
    const pinned = verifySignature(parameters, runtime.keyring.keys('signature'));
    parameters.requireKnownNames();
    post.stateOperations = stateOperationsOf(parameters);
    const redirect = parameters.control('ddc.uri.redirect');
    post.redirect = redirect && redirectLocation(redirect, post.request, origins);
    return () => {
      const submission = tracer.span('interpret', () => interpret(parameters, pinned));
      const plan = tracer.span('admit', () => admit(submission, runtime.config));
      post.subject = { target: plan.target.name, method: submission.method };
      tracer.span('validate', () => requireLegalCharacters(form.fields.filter(({ name }) => isParameter(name))));
      return submit(plan, runtime, post.visitor, post.idempotencyKey(parameters.control(KEY_FIELD)));
    };
  });
}
