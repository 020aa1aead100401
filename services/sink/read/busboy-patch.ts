// busboy has no event for a part's headers, yet it decodes a part that names a character set lossily, drops a part that
// it cannot name, and does not report filename="". Seeing the headers first assumes:
// - A form has one header parser, which is its private `_hparser` while it reads headers.
// - That parser hands each part's headers to its `cb`, after the event of the part before.
// - busboy reads the content type from the object that `cb` is given.
import busboy, { type Busboy } from 'busboy';

/** By lower-case name. */
export type PartHeaders = Record<string, string[] | undefined>;

interface HeaderParser {
  cb(headers: PartHeaders): void;
}

const LINE_FEED = 10;
const MOST_PREAMBLE_LINES = 1000;

const WARM_UP_HEADERS = { 'content-type': 'multipart/form-data; boundary=b; other=1' };
const WARM_UP_BODY =
  '--b\r\nContent-Disposition: form-data; name=a; other=1\r\nContent-Type: text/plain\r\n\r\n\r\n--b--';
/** V8 starts to note what a function meets only after its first few calls. */
const WARM_UP_ROUNDS = 20;

let isWarm = false;

/** Feeds the body to busboy, and shows each part's headers to `inspect`. busboy never sees their content type. */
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
    // Not assigned directly: V8 takes such a function for long-lived, and would keep the post with it until a full GC.
    const inspectFirst = (headers: PartHeaders): void => {
      inspect(headers);
      headers['content-type'] = undefined;
      proceed(headers);
    };
    parser.cb = inspectFirst;
  }
  form.end(body.subarray(offset));
}

/**
 * While busboy has met only one header name and one parameter name, as with forms that have no files, V8 revises its
 * guess about them with every part, and never optimises the parser. Two of each end that. This assumes that busboy
 * stores both in plain objects, by computed name.
 */
export function warmUpBusboy(): void {
  if (isWarm) return;
  isWarm = true;
  for (let round = 0; round < WARM_UP_ROUNDS; round += 1) busboy({ headers: WARM_UP_HEADERS }).end(WARM_UP_BODY);
}
