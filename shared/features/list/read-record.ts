import { SinkError } from '#shared/base/result/errors.ts';
import { contextOf } from '#shared/content/profile/profile.ts';
import type { Item } from '#shared/content/profile/provider.ts';
import { requireOwnTarget } from '#shared/io/target/match.ts';
import type { Reply, Visitor } from '#shared/io/target/request.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import { fetchDocument, type Reading } from './fetch-document.ts';
import { Row, Table } from './table.ts';

/** One document, read through a profile. */
export interface FoundRecord {
  readonly reply: Reply;
  item(options?: { readonly raw?: boolean; readonly attributes?: readonly string[] }): Promise<Item>;
}

/** Undefined if the target has nothing there. */
export async function readRecord(
  list: Reading['list'],
  url: URL,
  runtime: Runtime,
  visitor: Visitor,
): Promise<FoundRecord | undefined> {
  const reading: Reading = { list, runtime, visitor, warnings: new Set() };
  requireOwnTarget(list.target, url, 'get', runtime.config.targets);
  const { profile, target } = list;
  const fetched = await fetchDocument(url, target, reading).catch((error: unknown) => {
    if (error instanceof SinkError && [404, 410].includes(error.details.httpStatusCode ?? 0)) return undefined;
    throw error;
  });
  if (fetched === undefined) return undefined;
  const row = new Row(contextOf(profile, fetched.document));
  const table = new Table(profile.attributes, fetched.base, reading);
  return {
    reply: fetched.reply,
    item: async ({ raw, attributes } = {}) => (await table.items([row], attributes, raw))[0] ?? {},
  };
}
