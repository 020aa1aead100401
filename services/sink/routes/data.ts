import type { RequestHandler } from 'express';
import { SinkError } from '#shared/base/result/errors.ts';
import type { DataPage } from '#shared/features/data/data-page.ts';
import { claimedValues, lookUp, noSuchRecord, type RecordRequest } from '#shared/features/data/records.ts';
import { isShaped, shape } from '#shared/features/data/shape.ts';
import { etagOf } from '#shared/features/data/version.ts';
import { deleteRecord, inTurnForRecord, saveRecord, type Written } from '#shared/features/data/write.ts';
import { type ListPage, readList } from '#shared/features/list/read-list.ts';
import { toXml } from '#shared/features/list/xml.ts';
import { requireKeyword } from '#shared/sending/ddc/operation-string.ts';
import type { Subject } from '../post/log-post.ts';
import { logPost } from '../post/log-post.ts';
import { readPost, requireEntry } from '../post/receive.ts';
import { send, sendJson } from '../send.ts';
import type { Sink } from '../sink.ts';
import { statusOf } from '../status.ts';
import { limitedRoute, type Visit } from '../visit.ts';
import { FORMATS, queryOf, sendList } from './lists.ts';

type DataMethod = DataPage['settings']['methods'][number];

export function dataReadRoute(sink: Sink): RequestHandler {
  return limitedRoute(sink, async (visit) => {
    const page = await admitTo(visit, 'get');
    // A stylesheet may be there to leave something out, so no other format goes around it.
    const formats = isShaped(page) ? (['xml'] as const) : FORMATS;
    const format = requireKeyword(visit.query.get('format') || formats[0], formats, 'format');
    const single = visit.request.params.id !== undefined;
    const found = single
      ? await readOne(visit, page)
      : await readList(
          page.collection,
          { ...queryOf(visit.query), where: claimedValues(page, visit.visitor) },
          sink.runtime,
          visit.visitor,
        );
    if (isShaped(page)) {
      const { type, body } = await shape(toXml(found), page, sink.runtime.limits);
      visit.response.setHeader(
        'Content-Security-Policy',
        "sandbox; default-src 'none'; style-src 'self' 'unsafe-inline'",
      );
      send(visit.response, 200, `${type}; charset=utf-8`, body);
    } else if (single && format === 'json') {
      sendJson(visit.response, 200, found.items[0]);
    } else {
      sendList(visit, found, format, (single && page.record) || page.collection);
    }
  });
}

/** PUT or DELETE /data/<name>/<id>, from the guards to the log. */
export async function writeRecord(visit: Visit, method: Exclude<DataMethod, 'get'>): Promise<void> {
  const { sink, request, response } = visit;
  let subject: Subject = {};
  let written: Written;
  try {
    await requireEntry(visit);
    const page = await admitTo(visit, method);
    subject = { form: `data/${page.name}`, target: page.record?.target.name, method };
    const record = recordRequest(visit, page);
    const preconditions = { ifMatch: request.get('if-match'), ifNoneMatch: request.get('if-none-match') };
    if (method === 'delete') {
      written = await sink.gate.pass(() => inTurnForRecord(record, () => deleteRecord(record, preconditions)));
    } else {
      const posted = await readPost(visit, { json: true, nullIsEmpty: true });
      const language = visit.language(page.form.languages);
      written = await sink.gate.pass(() =>
        inTurnForRecord(record, () => saveRecord(record, posted, preconditions, language)),
      );
    }
  } catch (error) {
    written = { result: visit.resultOf(error) };
  }

  const { result, inserted } = written;
  sendJson(response, inserted && result.status === 'success' ? 201 : statusOf(result), result);
  logPost(visit, subject, result);
}

async function admitTo(visit: Visit, method: DataMethod): Promise<DataPage> {
  const page = visit.sink.runtime.config.data.get(String(visit.request.params.name));
  if (page === undefined || !page.settings.methods.includes(method))
    throw new SinkError('not_found', 'There is no data page of this name for this method.');
  await visit.requireAccess(page.settings.access);
  if (method !== 'get') await visit.requireAccess(page.settings.writeAccess);
  return page;
}

async function readOne(visit: Visit, page: DataPage): Promise<ListPage> {
  const { found } = await lookUp(recordRequest(visit, page));
  if (found === undefined) throw noSuchRecord();
  visit.response.setHeader('ETag', etagOf(found.reply));
  return { items: [await found.item()], properties: {}, total: 1 };
}

function recordRequest({ request, sink, visitor }: Visit, page: DataPage): RecordRequest {
  return { page, id: String(request.params.id), needs: sink.runtime, visitor };
}
