import { findTarget } from '../outbound/match.ts';
import type { Visitor } from '../outbound/request.ts';
import type { Runtime } from '../pipeline/runtime.ts';
import type { Item } from '../profile/provider.ts';
import { SinkError } from '../protocol/errors.ts';
import { unknownName } from '../text/wording.ts';
import { fetchDocument, type Reading } from './fetch-document.ts';
import type { List } from './list.ts';
import { sortRows } from './sort.ts';
import { sourceUrl } from './source.ts';
import { Row, Table } from './table.ts';

export interface ListQuery {
  readonly parameters?: ReadonlyMap<string, string>;
  readonly sortCriteria?: string;
  readonly descending?: boolean;
  readonly pageNumber?: number;
  readonly pageSize?: number;
  /** Only these, so that no link is followed for an attribute that nobody reads. */
  readonly attributes?: readonly string[];
}

export interface ListPage {
  readonly items: readonly Item[];
  readonly properties: Item;
  /** On all pages. */
  readonly total: number;
  readonly warnings?: readonly string[];
}

export async function readList(list: List, query: ListQuery, runtime: Runtime, visitor: Visitor): Promise<ListPage> {
  const { profile, target } = list;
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
  const url = sourceUrl(list, parameters);
  if (findTarget([target, ...runtime.config.targets.values()], url, 'get') !== target)
    throw new SinkError('target_not_allowed', 'The parameters lead into another target.');

  const reading: Reading = { list, runtime, visitor, warnings: new Set() };
  const { document, base } = await fetchDocument(url, target, reading);
  const table = new Table(profile.attributes, base, reading);
  const rows = document.items(list.items).map((node) => new Row(node));
  if (sortBy) await table.fill(sortBy.name, rows);
  const ordered = sortBy ? sortRows(rows, sortBy, descending) : descending ? rows.toReversed() : rows;
  const items = await table.items(ordered.slice((pageNumber - 1) * pageSize, pageNumber * pageSize), query.attributes);
  const [properties = {}] = await new Table(profile.properties, base, reading).items([new Row(document.top)]);
  return {
    items,
    properties,
    total: rows.length,
    warnings: reading.warnings.size > 0 ? [...reading.warnings] : undefined,
  };
}
