// Word processors paste U+000B for a line break and U+000C for a page break.
const LINE_BREAKS = /\r\n|[\v\f]/g;
// The complement of XML 1.0's Char production. The u flag makes a lone surrogate match.
const FORBIDDEN = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

export function normaliseLineBreaks(text: string): string {
  return text.replace(LINE_BREAKS, '\n');
}

/** The first character that XML 1.0 forbids, written as U+XXXX. */
export function forbiddenCharacter(text: string): string | undefined {
  const codePoint = FORBIDDEN.exec(text)?.[0].codePointAt(0);
  return codePoint === undefined ? undefined : `U+${codePoint.toString(16).toUpperCase().padStart(4, '0')}`;
}
