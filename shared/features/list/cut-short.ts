import type { Selector } from '#shared/content/document/document.ts';
import { unlessDoubled } from '#shared/content/document/json/doubled.ts';
import { finds } from '#shared/content/reply/rules.ts';
import type { Fetched, ListRead } from './fetch-document.ts';
import { nextInLinkHeader } from './link-header.ts';
import type { List } from './list.ts';

const namespaces = new Map([['a', 'http://www.w3.org/2005/Atom']]);
const selectors = (...expressions: readonly string[]): Selector[] =>
  expressions.map((expression) => ({ expression, namespaces }));

// Where common servers say that there is more.
const SIGNS = {
  JSON: {
    more: selectors(
      'next',
      'next_page',
      'nextLink',
      'nextPageToken',
      'next_cursor',
      'has_more',
      'links.next',
      '_links.next',
      'paging.next',
      'pagination.next',
      'meta.next',
      'd.__next',
      '["@odata.nextLink"]',
    ),
    total: selectors('total_count', 'totalCount', 'totalResults'),
  },
  XML: { more: selectors("/*/a:link[@rel='next']/@href"), total: selectors('/*/@total_count') },
};

const logged = new WeakSet<List>();

/** For a list with no `paging`. A form's options have no place for a warning, so the log gets it too, once. */
export function warnIfCutShort(
  list: List,
  { document, reply }: Fetched,
  count: number,
  { warnings, needs }: ListRead,
): void {
  const { more, total } = SIGNS[document.syntax];
  // A sign that comes twice is taken for one, since it costs only a warning.
  const hasMore = unlessDoubled(
    () =>
      nextInLinkHeader(reply) !== undefined ||
      more.some((selector) => finds(selector, document)) ||
      total.some((selector) => Number(document.top.select(selector)[0]?.text()) > count),
  );
  if (!hasMore) return;
  warnings.add(
    'The list looks cut short: its source tells of a next page. Give the list paging to read it to its end.',
  );
  if (!logged.has(list)) needs.log.warn({ list: list.name }, 'list looks cut short: it has no paging');
  logged.add(list);
}
