/** Splits an author's text at a character, except inside double quotes or a reference. */
export function splitOutsideQuotes(text: string, separator: string): string[] {
  const parts = [''];
  for (const [token] of text.matchAll(/"[^"]*"|\$\{[^{}]*\}|./gsu)) {
    if (token === separator) parts.push('');
    else parts[parts.length - 1] += token;
  }
  return parts;
}
