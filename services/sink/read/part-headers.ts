import type { Busboy } from 'busboy';

/** By lower-case name. */
export type PartHeaders = Record<string, string[] | undefined>;

interface HeaderParser {
  cb(headers: PartHeaders): void;
}

const LINE_FEED = 10;
const MOST_PREAMBLE_LINES = 1000;

/**
 * Feeds the body to busboy, and shows each part's headers to `inspect` before busboy acts on them. busboy has no event
 * for this, yet it decodes a part that names a character set lossily, and drops a part that it cannot name. Hence its
 * exact version in package.json.
 */
export function feedInspected(form: Busboy, body: Buffer, inspect: (headers: PartHeaders) => void): void {
  let offset = 0;
  let parser: HeaderParser | null = null;
  // Its one header parser shows only while it is in use. A line at a time, it cannot finish before it is seen.
  for (let lines = 0; parser === null && offset < body.length; lines += 1) {
    if (lines > MOST_PREAMBLE_LINES) throw new Error('No part begins');
    const end = body.indexOf(LINE_FEED, offset) + 1 || body.length;
    form.write(body.subarray(offset, end));
    offset = end;
    parser = Reflect.get(form, '_hparser');
  }
  if (parser !== null) {
    const proceed = parser.cb;
    parser.cb = (headers) => {
      inspect(headers);
      proceed(headers);
    };
  }
  form.end(body.subarray(offset));
}
