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
