const CHARSET = /;\s*charset\s*=\s*["']?([^"';\s]+)/i;

export interface MediaType {
  /** Type and subtype, in lower case. */
  readonly essence: string;
  readonly charset?: string;
}

/** Reads a Content-Type leniently: real servers send stray semicolons and quotes that strict parsers refuse. */
export function parseMediaType(header = ''): MediaType {
  return { essence: (header.split(';', 1)[0] ?? '').trim().toLowerCase(), charset: CHARSET.exec(header)?.[1] };
}
