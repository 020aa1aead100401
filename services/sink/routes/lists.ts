import type { RequestHandler } from 'express';
import { badParameter, SinkError } from '#shared/base/result/errors.ts';
import { toCsv } from '#shared/features/list/csv.ts';
import type { List } from '#shared/features/list/list.ts';
import { type ListPage, type ListQuery, readList } from '#shared/features/list/read-list.ts';
import { toXml } from '#shared/features/list/xml.ts';
import { requireKeyword } from '#shared/sending/ddc/operation-string.ts';
import { send, sendJson } from '../send.ts';
import type { Sink } from '../sink.ts';
import { limitedRoute, type Visit } from '../visit.ts';

export const FORMATS = ['json', 'xml', 'csv'] as const;
const ORDERS = ['asc', 'desc', 'ascending', 'descending'];

export function listRoute(sink: Sink): RequestHandler {
  return limitedRoute(sink, async (visit) => {
    const list = sink.runtime.config.lists.get(String(visit.request.params.name));
    if (list === undefined || list.settings.public === false)
      throw new SinkError('not_found', 'There is no list of this name.');
    await visit.requireAccess(list.settings.access);
    const format = requireKeyword(visit.query.get('format') || 'json', FORMATS, 'format');
    const page = await readList(list, queryOf(visit.query), sink.runtime, visit.visitor);
    sendList(visit, page, format, list);
  });
}

export function queryOf(query: URLSearchParams): ListQuery {
  const count = (name: string): number | undefined => {
    const text = query.get(name)?.trim();
    if (text && !/^[1-9]\d{0,8}$/.test(text)) throw badParameter(`${name} must be a whole number from 1.`);
    return text ? Number(text) : undefined;
  };
  return {
    parameters: new Map(query),
    sortCriteria: query.get('sortCriteria')?.trim() || undefined,
    descending: requireKeyword(query.get('sortOrder') || 'asc', ORDERS, 'sortOrder').startsWith('desc'),
    pageNumber: count('pageNumber'),
    pageSize: count('pageSize'),
  };
}

export function sendList(
  { response }: Visit,
  page: ListPage,
  format: (typeof FORMATS)[number],
  { name, profile }: Pick<List, 'name' | 'profile'>,
): void {
  if (format === 'json') {
    sendJson(response, 200, page);
  } else if (format === 'xml') {
    send(response, 200, 'application/xml; charset=utf-8', toXml(page));
  } else {
    response.setHeader('Content-Disposition', `attachment; filename="${name}.csv"`);
    send(response, 200, 'text/csv; charset=utf-8', toCsv(page.items, [...profile.attributes.keys()]));
  }
}
