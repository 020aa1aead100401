/** A header's or a cookie's name (RFC 9110, 5.6.2). */
export const TOKEN = /^[!#$%&'*+.^_`|~\w-]+$/;

export function parseHttpUrl(text: string): URL | undefined {
  const url = URL.parse(text.trim());
  return url && (url.protocol === 'http:' || url.protocol === 'https:') ? url : undefined;
}

/** What a header's value can hold, so that every server reads it alike. */
export function isHeaderText(text: string): boolean {
  return /^[\t -~]*$/.test(text);
}
