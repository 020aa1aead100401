import type { ODataVersion } from '#shared/content/document/odata-moment.ts';
import { climbs } from './match.ts';
import { isLiteral, LITERAL_TYPES, writeLiteral } from './odata-literal.ts';
import type { TargetSettings } from './schema.ts';
import type { Target } from './target.ts';

const REFERENCE = new RegExp(`\\{([^{}]+?)(?::(${LITERAL_TYPES.join('|')}))?\\}`, 'g');

type Lookup = (name: string) => string;

/** A URL's path segments and query values, in which `{name}` stands for a value, and `{name:type}` for a literal. */
export interface UrlTemplate {
  readonly path: readonly string[];
  readonly query: Readonly<Record<string, string>>;
  readonly trailingSlash?: boolean;
}

export function referencesIn(text: string): string[] {
  return Array.from(text.matchAll(REFERENCE), ([, name = '']) => name);
}

export function untypedReferencesIn(text: string): string[] {
  return Array.from(text.matchAll(REFERENCE)).flatMap(([, name = '', type]) => (type ? [] : name));
}

/** In an OData URL, a value that is not written as a literal could add terms to a key or a filter. */
export function untypedProblem(text: string, target: Target | undefined): string | undefined {
  const odata = target?.settings.odata;
  if (odata === 4 && text.includes(':datetime}')) return 'OData v4 has no datetime. Write date or datetimeoffset.';
  const [name] = odata ? untypedReferencesIn(text) : [];
  const types = LITERAL_TYPES.filter((type) => odata !== 4 || type !== 'datetime');
  return name && `Give the value's OData type, as in {${name}:string}. The types are ${types.join(', ')}.`;
}

/** A value that is not of its literal's type becomes null. `unfitReferences` finds those first. */
export function fillReferences(
  text: string,
  valueFor: Lookup,
  finish: Lookup = (value) => value,
  odata: ODataVersion = false,
): string {
  return text.replace(REFERENCE, (_: string, name: string, type: string | undefined) =>
    finish(type ? writeLiteral(valueFor(name), type, odata) : valueFor(name)),
  );
}

/** Puts plain text, whatever the type, in place of the references whose names start so. The others stay. */
export function stubReferences(text: string, prefix: string, stub: string): string {
  return text.replace(REFERENCE, (reference: string, name: string) => (name.startsWith(prefix) ? stub : reference));
}

export function escapeValue(value: string): string {
  return encodeURIComponent(value.toWellFormed());
}

/** Whether text, once escaped, stays one segment below its parent on every server. */
export function isSegment(text: string): boolean {
  return text.trim() !== '' && text !== '.' && !climbs(escapeValue(text));
}

/** The names whose values would not make a segment, or a literal of their type. */
export function unfitReferences({ path, query }: UrlTemplate, valueFor: Lookup): string[] {
  const misfits = (text: string, mayBeEmpty: boolean): string[] =>
    Array.from(text.matchAll(REFERENCE)).flatMap(([, name = '', type]) =>
      type && (valueFor(name) === '' ? !mayBeEmpty : !isLiteral(valueFor(name), type)) ? name : [],
    );
  const takesValues = (text: string): boolean => text.includes('{');
  return [
    ...path
      .filter(takesValues)
      .flatMap((entry) => (isSegment(fillReferences(entry, valueFor)) ? misfits(entry, false) : referencesIn(entry))),
    ...Object.values(query).flatMap((value) => misfits(value, true)),
  ];
}

/** Each path entry becomes one escaped segment. A query parameter that comes out empty is left out. */
export function expandUrl(
  { url: base, odata }: Pick<TargetSettings, 'url' | 'odata'>,
  { path, query, trailingSlash }: UrlTemplate,
  valueFor: Lookup,
): URL {
  const url = new URL(base);
  const segments = path.map((entry) => expand(entry, valueFor, odata));
  if (path.length > 0 || trailingSlash)
    url.pathname = [base.pathname.replace(/\/$/, ''), ...segments, ...(trailingSlash ? [''] : [])].join('/');
  const pairs = Object.entries(query).flatMap(([name, template]) => {
    const value = expand(template, valueFor, odata);
    return value === '' ? [] : `${escapeValue(name).replaceAll('%24', '$')}=${value}`;
  });
  if (pairs.length > 0 || base.href.endsWith('?'))
    url.search = [base.search.slice(1), ...pairs].filter((part) => part !== '').join('&');
  return url;
}

// The author's own punctuation may be syntax, as in Lines(Order=1,Line=2). A value's never is.
function expand(template: string, valueFor: Lookup, odata: ODataVersion): string {
  return template.replace(/\{[^{}]+\}|[^=,$:@{]+|\{/gu, (piece) =>
    piece.startsWith('{') && referencesIn(piece).length > 0
      ? fillReferences(piece, valueFor, escapeValue, odata)
      : escapeValue(piece),
  );
}

export function referencesOfUrl({ path, query }: UrlTemplate): string[] {
  return [...path, ...Object.values(query)].flatMap(referencesIn);
}
