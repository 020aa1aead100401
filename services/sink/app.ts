import express, { type ErrorRequestHandler, type Express, type RequestHandler } from 'express';
import type { Logger } from 'pino';
import { SinkError } from '#shared/base/result/errors.ts';
import { packageFile } from '#shared/base/settings/package-files.ts';
import { createLogger } from '#shared/base/telemetry/log.ts';
import { hostHasTelemetry, joinTelemetry } from '#shared/base/telemetry/start.ts';
import { readBacklog } from '#shared/project/backlog.ts';
import type { Config } from '#shared/project/config.ts';
import { Runtime } from '#shared/project/runtime.ts';
import { Courier } from '../courier/courier.ts';
import { answerPreflight } from './guards/origin.ts';
import { dataReadRoute, writeRecord } from './routes/data.ts';
import { postDdc } from './routes/ddc.ts';
import { deliveryRoute } from './routes/deliveries.ts';
import { changeDraft, createDraft, deleteDraft, readDraft, submitDraftRoute } from './routes/drafts.ts';
import { challengeRoute, formPageRoute } from './routes/form-page.ts';
import { postForm } from './routes/form-post.ts';
import { listRoute } from './routes/lists.ts';
import { stateRoute } from './routes/state.ts';
import { sendJson } from './send.ts';
import { createSink, type Sink } from './sink.ts';
import { limitedRoute, postingRoute, Visit } from './visit.ts';

export interface AppOptions {
  /** A pino logger. The default writes JSON lines to standard output. */
  readonly logger?: Logger;
}

export interface SinkApp extends Express {
  /** Lets queued sends finish, and releases connections and the store. Call it after the server has stopped. */
  close(): Promise<void>;
}

/** The sink as an Express app, to listen on or to mount under a path of another app. */
export function createApp(config: Config, { logger = createLogger() }: AppOptions = {}): SinkApp {
  const runtime = new Runtime(config, logger);
  const app = publicApp(createSink(runtime));
  if (hostHasTelemetry())
    void joinTelemetry().then((recorder) =>
      runtime.measurements.on(
        'measured',
        recorder(() => readBacklog(runtime)),
      ),
    );
  const courier = new Courier(runtime);
  return Object.assign(app, { close: () => courier.stop().then(() => runtime.close()) });
}

export function publicApp(sink: Sink): Express {
  const app = express().disable('x-powered-by').disable('etag');
  const { trustProxy } = sink.runtime.config.settings;
  if (trustProxy !== undefined) app.set('trust proxy', trustProxy);

  app.post('/ddc', postingRoute(sink, postDdc));
  app.route('/forms/:name').get(formPageRoute(sink)).post(postingRoute(sink, postForm));
  app.get('/forms/:name/challenge', challengeRoute(sink));
  app.post('/forms/:name/drafts', limitedRoute(sink, createDraft));
  app
    .route('/drafts/:id')
    .get(limitedRoute(sink, readDraft))
    .patch(limitedRoute(sink, changeDraft))
    .delete(limitedRoute(sink, deleteDraft));
  app.post('/drafts/:id/submit', limitedRoute(sink, submitDraftRoute));
  app.get('/lists/:name', listRoute(sink));
  app.get('/data/:name{/:id}', dataReadRoute(sink));
  app
    .route('/data/:name/:id')
    .put(postingRoute(sink, (visit) => writeRecord(visit, 'put')))
    .delete(postingRoute(sink, (visit) => writeRecord(visit, 'delete')));
  app.get('/deliveries/:id', deliveryRoute(sink));
  app.get('/state', stateRoute(sink));
  app.get('/healthz', (_request, response) => sendJson(response, 200, { status: 'ok' }));
  // Not the store's state: posts that do not need it must go on while it is down.
  app.get('/readyz', (_request, response) =>
    sendJson(response, sink.draining ? 503 : 200, { status: sink.draining ? 'draining' : 'ok' }),
  );
  app.options(
    [
      '/ddc',
      '/state',
      '/lists/:name',
      '/data/:name{/:id}',
      '/deliveries/:id',
      '/forms/:name{/challenge}',
      '/forms/:name/drafts',
      '/drafts/:id{/submit}',
    ],
    (request, response) => answerPreflight(request, response, sink.origins),
  );
  app.use('/assets', assets());
  return app.use(notFound(app), answerError(sink));
}

function assets(): RequestHandler {
  return express.static(packageFile('dist/assets/sink'), {
    maxAge: '10m',
    index: false,
    redirect: false,
    // A module script, or one with an integrity hash, is fetched with CORS.
    setHeaders: (response) => response.setHeader('Access-Control-Allow-Origin', '*'),
  });
}

// Mounted in another app, a path that is not ours may be that app's.
function notFound(app: Express): RequestHandler {
  let mounted = false;
  app.once('mount', () => {
    mounted = true;
  });
  return (_request, _response, next) =>
    next(mounted ? undefined : new SinkError('not_found', 'There is nothing at this address for this method.'));
}

// Express's own handler would show a stack. A URIError is its complaint about a path that does not decode.
function answerError(sink: Sink): ErrorRequestHandler {
  return (error: unknown, request, response, next) => {
    if (response.headersSent) return next(error);
    const visit = new Visit(sink, request, response);
    const result = visit.resultOf(
      error instanceof URIError ? new SinkError('not_found', 'The path is not valid.') : error,
    );
    if (visit.cause.failure) sink.runtime.log.error({ requestId: visit.id, ...visit.cause }, 'request failed');
    visit.sendResult(result);
  };
}
