import { FORMULA, quoted, withoutInnerFormulas } from '../list/csv-cell.ts';

/** Numbers that a spreadsheet shows as they are. From twelve digits on, Excel shows 1.2E+11. */
const PLAIN_NUMBER = /^(?=.{1,11}$)(?!-0$|-?0\.0000)-?(0|[1-9]\d*)(\.\d*[1-9])?$/;
/** No date or amount is written out longer. */
const LONGEST_DATE = 255;
// Excel takes 8192 characters in a formula, and 255 in each of its texts. Here, one character may count as two.
const LONGEST_FORMULA = 8192;
const LITERAL = /.{1,127}/gsu;

/** A CSV cell that a spreadsheet shows as the text that it is, and never runs (CWE-1236). */
export function textCell(text: string): string {
  const guarded = asText(withoutInnerFormulas(text));
  return /[",;\t\r\n]/.test(guarded) ? quoted(guarded) : guarded;
}

/** A name such as address1 stays plain, so that a program finds its column. */
export function headingCell(name: string): string {
  return /^[a-z][\w.[\]-]*$/i.test(name) ? name : textCell(name);
}

// Quotes do not keep a spreadsheet from converting a cell, and an apostrophe stays in sight. ="007" shows as 007.
function asText(text: string): string {
  if (PLAIN_NUMBER.test(text) || !(FORMULA.test(text) || mayBeConverted(text))) return text;
  const formula = `=${Array.from(text.matchAll(LITERAL), ([piece]) => quoted(piece)).join('&')}`;
  // LibreOffice shows a formula that has a line break as its source.
  return formula.length <= LONGEST_FORMULA && !/\p{Cc}/u.test(text) ? formula : `'${text}`;
}

/** To a number, date, time, truth value or error. Months have names in every language, so any few words may be one. */
function mayBeConverted(text: string): boolean {
  if (/^\s*(true|false)\s*$|^['#].*$/i.test(text)) return true;
  if (!/\p{Nd}/u.test(text) || /[@\n]/.test(text)) return false;
  return text.length > LONGEST_DATE ? /^[\d\s.,]+$/.test(text) : text.split(/\p{L}+/u).length <= 4;
}
