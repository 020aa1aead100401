import type { RequestHandler } from 'express';
import { SinkError } from '#shared/base/result/errors.ts';
import type { DeliveryStatus } from '#shared/base/result/result.ts';
import { lookUpDelivery } from '#shared/sending/delivery/operator-actions.ts';
import { openResult } from '#shared/sending/delivery/payload.ts';
import { deliveryPage } from '../pages/result-page.ts';
import { sendJson } from '../send.ts';
import type { Sink } from '../sink.ts';
import { limitedRoute } from '../visit.ts';

/** Knowing the id is the right to read it. */
export function deliveryRoute(sink: Sink): RequestHandler {
  const { keyring } = sink.runtime;
  return limitedRoute(sink, async (visit) => {
    const id = String(visit.request.params.id);
    const row = /^[0-9a-f]{32}$/.test(id) ? await lookUpDelivery(id, sink.runtime) : undefined;
    if (row === undefined) throw new SinkError('not_found', 'There is no such delivery. It may have been purged.');
    const status: DeliveryStatus = { state: row.state, result: openResult(id, row.result, keyring.keys('store')) };
    if (visit.wantsPage)
      visit.sendPage(200, deliveryPage(id, status, visit.wording(), { root: visit.root, requestId: visit.id }));
    else sendJson(visit.response, 200, status);
  });
}
