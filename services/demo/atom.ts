import type { Selector } from '#shared/content/document/document.ts';
import { escapeAttribute, escapeText } from '#shared/content/document/xml/serialise.ts';
import { xmlFormat } from '#shared/content/document/xml/xml-format.ts';

const ATOM = 'http://www.w3.org/2005/Atom';
const LIMITS = { depth: 32, nodes: 1000, field: 100_000 };

/** The part of a comment that its author decides. */
export interface Draft {
  readonly author: string;
  readonly content: string;
  readonly tags: readonly string[];
}

export interface Comment extends Draft {
  readonly number: number;
  readonly revision: number;
  readonly updated: Date;
}

export function readEntry(xml: string): Draft {
  const { top } = xmlFormat.compile(xml, LIMITS)();
  const texts = (path: string): string[] => {
    const selector: Selector = { expression: `/a:entry/${path}`, namespaces: new Map([['a', ATOM]]) };
    return top.select(selector).map((node) => node.text()?.trim() ?? '');
  };
  return {
    author: texts('a:author/a:name')[0] || 'Anonymous',
    content: texts('a:content')[0] ?? '',
    tags: [...new Set(texts('a:category/@term'))],
  };
}

export function writeEntry({ number, author, content, tags, updated }: Comment, collection: string): string {
  return `<entry xmlns="${ATOM}">
  <id>urn:demo:comment:${number}</id>
  <title>Comment</title>
  <updated>${updated.toISOString()}</updated>
  <link rel="edit" href="${escapeAttribute(collection)}/${number}"/>
  <author><name>${escapeText(author)}</name></author>
  <content type="text">${escapeText(content)}</content>
${tags.map((tag) => `  <category term="${escapeAttribute(tag)}"/>\n`).join('')}</entry>`;
}

export function writeFeed(comments: Iterable<Comment>, collection: string): string {
  const entries = Array.from(comments, (comment) => writeEntry(comment, collection));
  return `<feed xmlns="${ATOM}">
<id>urn:demo:comments</id>
<title>Comments</title>
<updated>${new Date().toISOString()}</updated>
${entries.join('\n')}
</feed>`;
}
