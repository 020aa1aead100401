import { SinkError } from '#shared/base/result/errors.ts';
import type { ParsedDocument } from '#shared/content/document/document.ts';
import { contextOf } from '#shared/content/profile/profile.ts';
import type { Item } from '#shared/content/profile/provider.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import { UNCOMPRESSED } from '#shared/io/target/etag.ts';
import { requireOwnTarget } from '#shared/io/target/match.ts';
import type { Reply } from '#shared/io/target/request.ts';
import type { ListNeeds } from './fetch-document.ts';
import { fetchDocument, type ListRead } from './fetch-document.ts';
import type { Asking } from './question.ts';
import { Row, Table } from './table.ts';

const FOR_ITS_VERSION: Asking = { method: 'get', headers: UNCOMPRESSED };

/** One document, read through a profile. */
export interface FoundRecord {
  readonly reply: Reply;
  readonly document: ParsedDocument;
  item(options?: { readonly raw?: boolean; readonly attributes?: readonly string[] }): Promise<Item>;
}

/** Undefined if the target has nothing there. */
export async function readRecord(
  list: ListRead['list'],
  url: URL,
  needs: ListNeeds,
  visitor: Visitor,
): Promise<FoundRecord | undefined> {
  const read: ListRead = { list, needs, visitor, warnings: new Set() };
  requireOwnTarget(list.target, url, 'get', needs.targets);
  const { profile, target } = list;
  const fetched = await fetchDocument(url, target, read, FOR_ITS_VERSION).catch((error: unknown) => {
    if (error instanceof SinkError && [404, 410].includes(error.details.httpStatusCode ?? 0)) return undefined;
    throw error;
  });
  if (fetched === undefined) return undefined;
  const row = new Row(contextOf(profile, fetched.document));
  const table = new Table(profile.attributes, fetched.base, read);
  return {
    reply: fetched.reply,
    document: fetched.document,
    item: async ({ raw, attributes } = {}) => (await table.items([row], attributes, raw))[0] ?? {},
  };
}
