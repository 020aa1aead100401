import type { RequestHandler } from 'express';
import { sendJson } from '../send.ts';
import type { Sink } from '../sink.ts';
import { limitedRoute } from '../visit.ts';

export function stateRoute(sink: Sink): RequestHandler {
  return limitedRoute(sink, async ({ request, response }) => {
    const { renderParameters, sessionAttributes } = await sink.sessions.read(request);
    sendJson(response, 200, {
      renderParameters: Object.fromEntries(renderParameters),
      sessionAttributes: Object.fromEntries(sessionAttributes),
    });
  });
}
