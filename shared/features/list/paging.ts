import { SinkError, tooLarge } from '#shared/base/result/errors.ts';
import type { DocumentNode } from '#shared/content/document/document.ts';
import { contextUrl, nextLink } from '#shared/io/odata/replies.ts';
import { withLogonOf } from '#shared/io/odata/sap-logon.ts';
import { requireOwnTarget } from '#shared/io/target/match.ts';
import { escapeValue } from '#shared/io/target/url-template.ts';
import { warnIfCutShort } from './cut-short.ts';
import type { Fetched, ListRead } from './fetch-document.ts';
import { fetchDocument } from './fetch-document.ts';
import { baseAt } from './link-base.ts';
import { nextInLinkHeader } from './link-header.ts';
import type { List } from './list.ts';
import type { Asking } from './question.ts';

/** The items of all of a list's pages, and the first page. */
interface Pages extends Fetched {
  readonly items: readonly DocumentNode[];
}

/**
 * Reads a list to its end. Past a limit it fails, since stopping early would show a part as the whole.
 * Undefined if it has no content.
 */
export async function readPages(list: List, source: URL, read: ListRead, asking?: Asking): Promise<Pages | undefined> {
  const { limits, targets } = read.needs;
  const fetchPage = (url: URL): Promise<Fetched | undefined> => {
    requireOwnTarget(list.target, url, list.settings.method, targets);
    return fetchDocument(url, list.target, read, asking);
  };
  const first = await fetchPage(source);
  if (first === undefined) return undefined;
  const pages = [first.document.items(list.items)];
  let page = first;
  let url = source;
  let nodes = first.document.nodeCount();
  for (;;) {
    const next = nextUrl(list, url, page, pages.at(-1)?.length ?? 0, read);
    if (next === undefined) break;
    if (pages.length > limits.links) throw tooLarge('The list has too many pages', 'links', limits.links);
    if (nodes > limits.nodes) throw tooLarge('The list is too long', 'nodes', limits.nodes);
    url = list.target.settings.odata ? withLogonOf(source, next) : next;
    const following = await fetchPage(url);
    if (following === undefined) break;
    if (list.settings.paging && following.reply.body.equals(page.reply.body))
      throw new SinkError(
        'target_failed',
        "The target gave the same page twice, so the list's paging does not fit it.",
      );
    page = following;
    nodes += page.document.nodeCount();
    pages.push(page.document.items(list.items));
  }
  // Only JSON tells a list that is empty from one that is not there.
  if (list.settings.items && first.document.syntax === 'JSON' && first.document.top.select(list.items).length === 0)
    read.warnings.add(`The list's items selects nothing: the source has no ${list.settings.items}.`);
  const items = pages.flat();
  if (list.settings.paging === undefined && page === first) warnIfCutShort(list, first, items.length, read);
  return { ...first, items };
}

function nextUrl(
  { settings: { paging }, target, next }: List,
  url: URL,
  { document, reply, base }: Fetched,
  count: number,
  read: ListRead,
): URL | undefined {
  const urlAt = (link: DocumentNode | undefined): URL | undefined =>
    link === undefined || link.isBlank()
      ? undefined
      : linkedUrl(
          link.text()?.trim() || undefined,
          base,
          (target.settings.odata === 4 && contextUrl(document, base)) || baseAt(link, base, read),
        );
  if (paging === undefined) return target.settings.odata ? urlAt(nextLink(document)) : undefined;
  if (paging === 'link') return linkedUrl(nextInLinkHeader(reply), base);
  if ('next' in paging) return urlAt(next && document.top.select(next)[0]);
  if (count === 0) return undefined;
  return 'offset' in paging ? advanced(url, paging.offset, 0, count) : advanced(url, paging.page, 1, 1);
}

function linkedUrl(link: string | undefined, page: URL, base: URL = page): URL | undefined {
  if (link === undefined) return undefined;
  const url = URL.parse(link, base.href);
  if (url === null) throw new SinkError('target_failed', "The target's link to the next page is not a URL.");
  // Behind a proxy, a service names itself by a host that is not the one we reach it by.
  return url.pathname === page.pathname ? new URL(url.search || '?', page) : url;
}

/** The URL with a count raised. The rest of its query keeps its bytes, which URLSearchParams would write anew. */
function advanced(url: URL, parameter: string, start: number, step: number): URL {
  const count = Number(url.searchParams.get(parameter) ?? start) + step;
  const others = url.search
    .slice(1)
    .split('&')
    .filter((pair) => pair !== '' && !new URLSearchParams(pair).has(parameter));
  const next = new URL(url);
  next.search = [...others, `${escapeValue(parameter).replaceAll('%24', '$')}=${count}`].join('&');
  return next;
}
