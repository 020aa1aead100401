import type { AttributeValue, Item } from '#shared/content/profile/provider.ts';
import { isCanonicalNumber } from '#shared/content/validation/number.ts';
import { FORMULA, quoted, withoutInnerFormulas } from './csv-cell.ts';

/** RFC 4180, with the byte-order mark that Excel needs to read it as UTF-8. */
export function toCsv(items: readonly Item[], columns: readonly string[]): string {
  const lines = [columns, ...items.map((item) => columns.map((name) => item[name] ?? null))];
  return `\ufeff${lines.map((values) => `${values.map(cell).join(',')}\r\n`).join('')}`;
}

function cell(value: AttributeValue): string {
  const text = typeof value === 'string' ? value : (value?.join(', ') ?? '');
  // An apostrophe makes a spreadsheet show a formula as text. After a semicolon, every sign gets one.
  const marked = FORMULA.test(text) && !isCanonicalNumber(text) ? `'${text}` : text;
  const guarded = withoutInnerFormulas(marked.replace(/;(?="?[+\-@])/g, ";'"));
  return /[",;\r\n]/.test(guarded) ? quoted(guarded) : guarded;
}
