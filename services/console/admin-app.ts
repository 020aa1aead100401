import express, { type ErrorRequestHandler, type Express } from 'express';
import type { Runtime } from '../../shared/pipeline/runtime.ts';
import { SinkError } from '../../shared/protocol/errors.ts';
import { asSinkError, errorResult } from '../../shared/protocol/result.ts';
import { sendJson } from '../sink/send.ts';
import { statusOf } from '../sink/status.ts';
import { requireToken } from './access.ts';
import { signRoute } from './sign-route.ts';

/** What only the operator may reach. It is never mounted on the public port. */
export function adminApp(runtime: Runtime, token: string): Express {
  const app = express().disable('x-powered-by').disable('etag');
  app.use(requireToken(token));
  app.post('/sign', express.json({ limit: runtime.config.settings.limits.field }), signRoute(runtime.config));
  return app.use(() => {
    throw new SinkError('not_found', 'There is nothing at this address for this method.');
  }, answerError);
}

const answerError: ErrorRequestHandler = (error: unknown, _request, response, _next) => {
  // Express's body parsers mark the errors that are the caller's doing.
  const unparsable = error instanceof Error && 'expose' in error && error.expose === true;
  const result = errorResult(
    unparsable ? new SinkError('bad_form', `The body cannot be read: ${error.message}`) : asSinkError(error),
  );
  sendJson(response, statusOf(result), result);
};
