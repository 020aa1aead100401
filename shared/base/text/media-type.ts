const CHARSET = /;\s*charset\s*=\s*["']?([^"';\s]+)/i;

export interface MediaType {
  /** Type and subtype, in lower case. */
  readonly essence: string;
  readonly charset?: string;
}

/** Reads a Content-Type leniently: real servers send stray semicolons and quotes that strict parsers refuse. */
export function parseMediaType(header = ''): MediaType {
  const end = header.indexOf(';');
  return end < 0
    ? { essence: header.trim().toLowerCase() }
    : { essence: header.slice(0, end).trim().toLowerCase(), charset: CHARSET.exec(header)?.[1] };
}

export type MediaFamily = 'JSON' | 'XML' | 'URL-encoded' | 'multipart';

/** The syntax that a content type promises, if it is one that formsink writes. */
export function familyOfType(contentType: string): MediaFamily | undefined {
  const { essence } = parseMediaType(contentType);
  if (/[/+]json$/.test(essence)) return 'JSON';
  if (/[/+]xml$/.test(essence)) return 'XML';
  if (essence.startsWith('multipart/')) return 'multipart';
  return essence === 'application/x-www-form-urlencoded' ? 'URL-encoded' : undefined;
}
