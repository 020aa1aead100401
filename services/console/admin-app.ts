import express, { type ErrorRequestHandler, type Express } from 'express';
import { SinkError } from '#shared/base/result/errors.ts';
import { asSinkError, errorResult } from '#shared/base/result/result.ts';
import { packageFile } from '#shared/base/settings/package-files.ts';
import type { History } from '#shared/base/telemetry/history.ts';
import { describeFailure } from '#shared/base/telemetry/log.ts';
import type { Scrapeable } from '#shared/base/telemetry/prometheus.ts';
import { html } from '#shared/base/text/html.ts';
import { readHalfDone } from '#shared/features/flow/half-done/summary.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import { readQueue } from '#shared/sending/delivery/queue-readings.ts';
import { describeApi } from '../sink/openapi/openapi.ts';
import { send, sendJson, sendPage } from '../sink/send.ts';
import { statusOf } from '../sink/status.ts';
import { accessControl } from './access.ts';
import { deliveryRoutes } from './deliveries.ts';
import { flowRoutes } from './half-done-flows.ts';
import { inboxRoutes } from './inbox.ts';
import { overviewPage } from './pages/overview.ts';
import { shell } from './pages/shell.ts';
import { signRoute } from './sign-route.ts';
import { submissionRoutes } from './submission.ts';
import { workbenchRoutes } from './workbench/routes.ts';

/** What only the operator may reach. It is never mounted on the public port. */
export function adminApp(runtime: Runtime, history: History, metrics: Scrapeable): Express {
  const { config } = runtime;
  const app = express().disable('x-powered-by').disable('etag');
  app.get('/healthz', (_request, response) => sendJson(response, 200, { status: 'ok' }));
  for (const folder of ['console', 'sink'])
    app.use('/assets', express.static(packageFile(`dist/assets/${folder}`), { index: false }));

  app.use(accessControl(runtime));
  app.get('/metrics', async (_request, response) =>
    send(response, 200, 'text/plain; version=0.0.4; charset=utf-8', await metrics.scrape()),
  );
  app.get('/openapi.json', (_request, response) => sendJson(response, 200, describeApi(config)));
  app.post('/sign', express.json({ limit: config.limits.field }), signRoute(config));
  app.get('/', async (_request, response) =>
    sendPage(response, 200, overviewPage(history.series(), await readQueue(runtime), await readHalfDone(runtime))),
  );
  app.use(
    inboxRoutes(runtime),
    submissionRoutes(runtime),
    deliveryRoutes(runtime),
    flowRoutes(runtime),
    workbenchRoutes(runtime),
  );
  return app.use(() => {
    throw new SinkError('not_found', 'There is nothing at this address for this method.');
  }, answerError(runtime));
}

function answerError({ log }: Runtime): ErrorRequestHandler {
  return (error: unknown, request, response, _next) => {
    // Express marks the errors that are the caller's doing.
    const unparsable =
      error instanceof URIError || (error instanceof Error && 'expose' in error && error.expose === true);
    const result = errorResult(
      unparsable ? new SinkError('bad_form', `The request cannot be read: ${error.message}`) : asSinkError(error),
    );
    if (result.code === 'internal_error') log.error({ failure: describeFailure(error) }, 'console failed');
    // A download that is cut off must not look complete.
    if (response.headersSent) return void response.destroy();
    if (request.accepts(['json', 'html']) !== 'html') return sendJson(response, statusOf(result), result);
    sendPage(
      response,
      statusOf(result),
      shell({ title: 'That did not work' }, html`<p class="panel empty">${result.message}</p>`),
    );
  };
}
