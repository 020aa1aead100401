import type { RequestHandler } from 'express';
import { tracer } from '#shared/base/telemetry/tracing.ts';
import { requireLegalCharacters } from '#shared/content/post/legal-characters.ts';
import { requireReadable } from '#shared/content/post/posted-form.ts';
import { admit } from '#shared/sending/admit/admit.ts';
import { interpret, passbackOf } from '#shared/sending/ddc/interpret.ts';
import { isParameter, Parameters } from '#shared/sending/ddc/parameters.ts';
import { stateOperationsOf } from '#shared/sending/ddc/render-state.ts';
import { verifySignature } from '#shared/sending/ddc/signature.ts';
import { KEY_FIELD } from '#shared/sending/delivery/idempotency.ts';
import { submit } from '#shared/sending/delivery/submit.ts';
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
