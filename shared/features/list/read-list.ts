import { SinkError } from '#shared/base/result/errors.ts';
import { unknownName } from '#shared/base/text/wording.ts';
import type { ParsedDocument } from '#shared/content/document/document.ts';
import type { Item } from '#shared/content/profile/provider.ts';
import { requireAccess } from '#shared/io/identity/user.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import type { ListNeeds, ListRead } from './fetch-document.ts';
import type { List } from './list.ts';
import { readPages } from './paging.ts';
import { ask } from './question.ts';
import { sortRows } from './sort.ts';
import { parameterValues, sourceUrl } from './source.ts';
import { Row, Table } from './table.ts';

export interface ListQuery {
  readonly parameters?: ReadonlyMap<string, string>;
  readonly sortCriteria?: string;
  readonly descending?: boolean;
  readonly pageNumber?: number;
  readonly pageSize?: number;
  /** Only these, so that no link is followed for an attribute that nobody reads. */
  readonly attributes?: readonly string[];
  /** By attribute, the value that an item must have. */
  readonly where?: ReadonlyMap<string, string>;
}

export interface ListPage {
  readonly items: readonly Item[];
  readonly properties: Item;
  /** On all pages. */
  readonly total: number;
  readonly warnings?: readonly string[];
}

/** The rows of the page that was asked for, and what more can be read from. */
interface Selection {
  readonly rows: readonly Row[];
  readonly total: number;
  readonly table: Table;
  /** Absent if the target had no content. */
  readonly document?: ParsedDocument;
  readonly base: URL;
}

/** For showing: with the profile's Escape, and the list's properties. */
export async function readList(list: List, query: ListQuery, needs: ListNeeds, visitor: Visitor): Promise<ListPage> {
  const read: ListRead = { list, needs, visitor, warnings: new Set() };
  const { rows, total, table, document, base } = await select(list, query, read);
  const items = await table.items(rows, query.attributes);
  const [properties = Object.fromEntries(Array.from(list.profile.properties.keys(), (name) => [name, null]))] =
    await new Table(list.profile.properties, base, read).items(document ? [new Row(document.top)] : []);
  return { items, properties, total, warnings: read.warnings.size > 0 ? [...read.warnings] : undefined };
}

/** For sending on: the items as the target has them, without Escape. */
export function readValues(list: List, query: ListQuery, needs: ListNeeds, visitor: Visitor): Promise<Item[]> {
  const read = async (): Promise<Item[]> => {
    const { rows, table } = await select(list, query, { list, needs, visitor, warnings: new Set() });
    return table.items(rows, query.attributes, true);
  };
  // The documents are gone before the post goes on to wait for its target.
  return visitor.memory?.borrowing(read) ?? read();
}

async function select(list: List, query: ListQuery, read: ListRead): Promise<Selection> {
  const { needs, visitor } = read;
  const { profile } = list;
  const {
    parameters = new Map(),
    sortCriteria,
    descending = false,
    pageNumber = 1,
    pageSize = Number.MAX_SAFE_INTEGER,
  } = query;
  const sortBy = sortCriteria === undefined ? undefined : profile.attributes.get(sortCriteria);
  if (sortCriteria !== undefined && sortBy === undefined)
    throw new SinkError('unknown_attribute', unknownName('attribute', sortCriteria, profile.attributes.keys()));
  requireAccess(list.settings.access, visitor.user);
  const url = sourceUrl(list.settings, parameters, visitor.user, list.target.settings.odata);
  const asking =
    list.question && ask(list.question, parameterValues(list.settings, parameters, visitor.user), needs.limits);
  const { document, base = url, items = [] } = (await readPages(list, url, read, asking)) ?? {};
  const table = new Table(profile.attributes, base, read);

  let rows = items.map((node) => new Row(node));
  for (const [attribute, value] of query.where ?? []) {
    await table.fill(attribute, rows);
    rows = rows.filter(({ cells }) => cells.get(attribute)?.length === 1 && cells.get(attribute)?.[0] === value);
  }
  if (sortBy) await table.fill(sortBy.name, rows);
  if (sortBy) rows = sortRows(rows, sortBy, descending);
  else if (descending) rows.reverse();
  const shown = rows.slice((pageNumber - 1) * pageSize, pageNumber * pageSize);
  return { rows: shown, total: rows.length, table, document, base };
}
