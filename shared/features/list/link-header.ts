import type { Reply } from '#shared/io/target/request.ts';

const LINK = /<([^>]*)>((?:"[^"]*"|[^,"])*)/g;
const RELATIONS = /;\s*rel\s*=\s*(?:"([^"]*)"|([^\s;]+))/i;

/** RFC 8288. A link may have several relations, and its URL may hold commas. */
export function nextInLinkHeader({ headers }: Reply): string | undefined {
  for (const [, url, parameters = ''] of String(headers.link ?? '').matchAll(LINK)) {
    const [, quoted, plain = ''] = RELATIONS.exec(parameters) ?? [];
    if ((quoted ?? plain).toLowerCase().split(/\s+/).includes('next')) return url;
  }
  return undefined;
}
