const ELEMENT = /<(p|div|span|strong|b|em|i|code|a|ul|ol|li)(\s[^<>]*)?>.*<\/\1>/is;
const BREAKING_TAG = /<\/?(p|div|br|ul|ol|li)([\s/][^<>]*)?>/gi;
const INLINE_TAG = /<\/?(span|strong|b|em|i|code|a)(\s[^<>]*)?>/gi;
const REFERENCE = /&(?:#(\d{1,7})|#x([\da-f]{1,6})|([a-z]+));/gi;
const NAMED: ReadonlyMap<string, string> = new Map(
  Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: ' ', hellip: '…' }),
);

/**
 * Some targets, such as WordPress, write their messages in HTML, whose tags a visitor would be shown. Only a whole
 * element of text markup tells of that: "<b> is not allowed" stays as it is. The result is text, to be escaped.
 */
export function plainTextOf(message: string): string {
  if (!ELEMENT.test(message)) return message;
  return message
    .replace(BREAKING_TAG, ' ')
    .replace(INLINE_TAG, '')
    .replace(REFERENCE, characterOf)
    .replace(/\s+/g, ' ')
    .trim();
}

function characterOf(reference: string, decimal?: string, hexadecimal?: string, name?: string): string {
  if (name !== undefined) return NAMED.get(name) ?? reference;
  const code = Number(decimal ?? `0x${hexadecimal}`);
  return code >= 0x20 && code <= 0x10ffff ? String.fromCodePoint(code).toWellFormed() : ' ';
}
