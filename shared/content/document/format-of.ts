import type { DocumentFormat } from './document.ts';
import { jsonFormat } from './json/json-format.ts';
import { xmlFormat } from './xml/xml-format.ts';
/** For a document that has no profile to say. */
export function formatOfText(text: string): DocumentFormat {
  return /^\s*[[{]/.test(text) ? jsonFormat : xmlFormat;
}
