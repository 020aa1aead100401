import type { Busboy } from 'busboy';

/** By lower-case name. */
export type PartHeaders = Record<string, string[] | undefined>;

interface HeaderParser {
  cb(headers: PartHeaders): void;
}

/**
 * Shows each part's headers to `inspect` before busboy acts on them. busboy has no event for this, yet it decodes a
 * part that names a character set lossily, and drops a part that it cannot name. Hence its exact version in package.json.
 */
export function onPartHeaders(form: Busboy, inspect: (headers: PartHeaders) => void): void {
  let current: HeaderParser | null = null;
  let wrapped = false;
  Object.defineProperty(form, '_hparser', {
    get: () => current,
    set: (parser: HeaderParser | null) => {
      current = parser;
      if (parser === null || wrapped) return;
      wrapped = true;
      const proceed = parser.cb;
      parser.cb = (headers) => {
        inspect(headers);
        proceed(headers);
      };
    },
  });
}
