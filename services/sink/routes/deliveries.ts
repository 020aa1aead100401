import type { RequestHandler } from 'express';
import { SinkError } from '#shared/base/result/errors.ts';
import { lookUpStatus } from '#shared/sending/delivery/operator-actions.ts';
import { deliveryPage } from '../pages/result-page.ts';
import { sendJson } from '../send.ts';
import type { Sink } from '../sink.ts';
import { limitedRoute } from '../visit.ts';

/** Knowing the id is the right to read it. */
export function deliveryRoute(sink: Sink): RequestHandler {
  return limitedRoute(sink, async (visit) => {
    const id = String(visit.request.params.id);
    const status = /^[0-9a-f]{32}$/.test(id) ? await lookUpStatus(id, sink.runtime) : undefined;
    if (status === undefined) throw new SinkError('not_found', 'There is no such delivery. It may have been purged.');
    if (visit.wantsPage)
      visit.sendPage(200, deliveryPage(id, status, visit.wording(), { root: visit.root, requestId: visit.id }));
    else sendJson(visit.response, 200, status);
  });
}
