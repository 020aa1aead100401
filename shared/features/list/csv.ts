import type { AttributeValue, Item } from '#shared/content/profile/provider.ts';
import { isCanonicalNumber } from '#shared/content/validation/number.ts';

const FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r]/;

/** RFC 4180, with the byte-order mark that Excel needs to read it as UTF-8. */
export function toCsv(items: readonly Item[], columns: readonly string[]): string {
  const lines = [columns, ...items.map((item) => columns.map((name) => item[name] ?? null))];
  return `\ufeff${lines.map((values) => `${values.map(cell).join(',')}\r\n`).join('')}`;
}

function cell(value: AttributeValue): string {
  const text = typeof value === 'string' ? value : (value?.join(', ') ?? '');
  // An apostrophe makes a spreadsheet show a formula as text (CWE-1236). Where the list separator is a semicolon,
  // a spreadsheet starts a new cell after each one, quoted or not.
  const guarded = (FORMULA.test(text) && !isCanonicalNumber(text) ? `'${text}` : text).replace(/;(?="?[=+\-@])/g, ";'");
  return /[",;\r\n]/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}
