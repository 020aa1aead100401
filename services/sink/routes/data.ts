import type { RequestHandler } from 'express';
import { SinkError } from '#shared/base/result/errors.ts';
import type { DataPage } from '#shared/features/data/data-page.ts';
import { claimedValues, lookUp, noSuchRecord, type RecordRequest } from '#shared/features/data/records.ts';
import { isShaped, shape } from '#shared/features/data/shape.ts';
import { deleteRecord, inTurn, saveRecord, type Written } from '#shared/features/data/write.ts';
import { type ListPage, readList } from '#shared/features/list/read-list.ts';
import { toXml } from '#shared/features/list/xml.ts';
import { requireKeyword } from '#shared/sending/ddc/operation-string.ts';
import { Post } from '../post.ts';
import { send, sendJson } from '../send.ts';
import type { Sink } from '../sink.ts';
import { statusOf } from '../status.ts';
import { traced } from '../traced.ts';
import { readingRoute, type Visit } from '../visit.ts';
import { FORMATS, queryOf, sendList } from './lists.ts';

type DataMethod = DataPage['settings']['methods'][number];

export function dataReadRoute(sink: Sink): RequestHandler {
  return readingRoute(sink, async (visit) => {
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
      const { type, body } = await shape(toXml(found), page, sink.runtime.config.settings.limits);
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

export function dataWriteRoute(sink: Sink, method: Exclude<DataMethod, 'get'>): RequestHandler {
  return traced(async (request, response) => {
    const post = new Post(sink, request, response);
    const preconditions = { ifMatch: request.get('if-match'), ifNoneMatch: request.get('if-none-match') };
    const write = async (): Promise<Written> => {
      await post.requireEntry();
      const page = await admitTo(post, method);
      post.subject = { form: `data/${page.name}`, target: page.record?.target.name, method };
      const record = recordRequest(post, page);
      const posted = method === 'put' && (await sink.readForm(request, response, { json: true, nullIsEmpty: true }));
      const language = post.language(page.form.languages);
      return sink.gate.pass(() =>
        inTurn(record, () =>
          posted ? saveRecord(record, posted, preconditions, language) : deleteRecord(record, preconditions),
        ),
      );
    };
    const { result, inserted } = await write().catch((error: unknown) => ({
      result: post.resultOf(error),
      inserted: false,
    }));
    sendJson(response, inserted && result.status === 'success' ? 201 : statusOf(result), result);
    post.report(result);
  });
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
  const { found, etag = '' } = await lookUp(recordRequest(visit, page));
  if (found === undefined) throw noSuchRecord();
  visit.response.setHeader('ETag', etag);
  return { items: [await found.item()], properties: {}, total: 1 };
}

function recordRequest({ request, sink, visitor }: Visit, page: DataPage): RecordRequest {
  return { page, id: String(request.params.id), runtime: sink.runtime, visitor };
}
