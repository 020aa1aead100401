import { type Document, visit } from 'yaml';
import { type JsonNumber, numberOrText } from '../text/json-number.ts';
import type { KeyPath } from './report.ts';

/** The library's own bound of 100 refuses an anchor that a long form uses in every field. */
export const ALIASES = { maxAliasCount: 100_000 };

/** YAML that is sent on as data. Unlike a setting it keeps its nulls, the order of its keys, and its numbers' digits. */
export type Verbatim = string | boolean | null | JsonNumber | Verbatim[] | Map<string, Verbatim>;

/** It changes the document. What only YAML would take for a number or a boolean, such as 007 or NO, stays text. */
export function verbatimOf(document: Document): Verbatim {
  visit(document, {
    Scalar(role, node) {
      const source = node.source ?? '';
      if (typeof node.value === 'symbol' || typeof node.value === 'string') return;
      if (role === 'key') node.value = source;
      else if (typeof node.value === 'number') node.value = numberOrText(source);
      else if (node.value !== null && !/^(true|false)$/i.test(source)) node.value = source;
    },
  });
  return document.toJS({ mapAsMap: true, ...ALIASES });
}

export function verbatimAt(value: Verbatim | undefined, path: KeyPath): Verbatim | undefined {
  let found = value;
  for (const key of path) {
    if (found instanceof Map) found = found.get(String(key));
    else found = Array.isArray(found) ? found[Number(key)] : undefined;
  }
  return found;
}

export function mapStrings(value: Verbatim, change: (text: string) => string): Verbatim {
  if (typeof value === 'string') return change(value);
  if (Array.isArray(value)) return value.map((entry) => mapStrings(entry, change));
  if (!(value instanceof Map)) return value;
  return new Map(Array.from(value, ([name, member]) => [name, mapStrings(member, change)]));
}
