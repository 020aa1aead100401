import { climbs } from './match.ts';

const REFERENCE = /\{([^{}]+)\}/g;

/** A URL's path segments and query values, in which `{name}` stands for a value. */
export interface UrlTemplate {
  readonly path: readonly string[];
  readonly query: Readonly<Record<string, string>>;
  readonly trailingSlash?: boolean;
}

export function referencesIn(text: string): string[] {
  return Array.from(text.matchAll(REFERENCE), ([, name = '']) => name);
}

export function fillReferences(text: string, valueFor: (name: string) => string): string {
  return text.replace(REFERENCE, (_: string, name: string) => valueFor(name));
}

/** Whether text, once escaped, stays one segment below its parent on every server. */
export function isSegment(text: string): boolean {
  return text.trim() !== '' && text !== '.' && !climbs(encodeURIComponent(text.toWellFormed()));
}

/** The names whose values would not make a segment. */
export function unfitReferences({ path }: UrlTemplate, valueFor: (name: string) => string): string[] {
  return path.filter((entry) => !isSegment(fillReferences(entry, valueFor))).flatMap(referencesIn);
}

/** Each path entry becomes one escaped segment. A query parameter that comes out empty is left out. */
export function expandUrl(
  base: URL,
  { path, query, trailingSlash }: UrlTemplate,
  valueFor: (name: string) => string,
): URL {
  const escaped = (text: string): string => encodeURIComponent(fillReferences(text, valueFor).toWellFormed());
  const url = new URL(base);
  if (path.length > 0 || trailingSlash)
    url.pathname = [base.pathname.replace(/\/$/, ''), ...path.map(escaped), ...(trailingSlash ? [''] : [])].join('/');
  const pairs = Object.entries(query).map(([name, value]) => `${encodeURIComponent(name)}=${escaped(value)}`);
  url.search = [base.search.slice(1), ...pairs.filter((pair) => !pair.endsWith('='))]
    .filter((part) => part !== '')
    .join('&');
  return url;
}
