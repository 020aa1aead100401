import type { DocumentNode } from '#shared/content/document/document.ts';
import { baseUrl, findTarget } from '#shared/io/target/match.ts';
import type { ListRead } from './fetch-document.ts';

/** What a link at this node is relative to: the xml:base around it (RFC 4287, 2), or else its document's URL. */
export function baseAt(node: DocumentNode | undefined, documentUrl: URL, { list, needs }: ListRead): URL {
  const bases = node?.xmlBases() ?? [];
  if (bases.length === 0) return documentUrl;
  const base = bases.reduce((outer, each) => URL.parse(each.trim(), outer.href) ?? outer, documentUrl);
  if (base.origin === documentUrl.origin || findTarget(needs.targets.values(), base, 'get')) return base;
  // Behind a proxy, a service names itself by a host that is not the one we reach it by. OData's base is its root.
  return list.target.settings.odata ? baseUrl(list.target) : documentUrl;
}
