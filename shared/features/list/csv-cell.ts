/** The start of a cell that a spreadsheet would run (CWE-1236). */
export const FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r]/;
// Where the list separator is a semicolon, a spreadsheet starts a cell after each one and after each line break,
// quoted or not. A sign is left alone there unless a call may follow, since lists in a message start with one.
const INNER_FORMULA = /[;\r\n](?=[ \t"]{0,20}(=|[+\-@][^;\r\n]*[(|!]))/g;

export function withoutInnerFormulas(text: string): string {
  return text.replace(INNER_FORMULA, "$&'");
}

export function quoted(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}
