import { SinkError } from '#shared/base/result/errors.ts';
import { normaliseLineBreaks } from '#shared/base/text/characters.ts';
import { decodeStrictly, encodingFor } from '#shared/base/text/charset.ts';
import { quote } from '#shared/base/text/wording.ts';
import type { FieldValue, PostedField, PostedForm } from '#shared/content/post/posted-form.ts';
import type { Part } from './part.ts';

const CHARSET_FIELD = '_charset_';

/** The character set is the part's own, else `_charset_`, else the request's, else UTF-8. */
export function decodeParts(parts: readonly Part[], requestCharset: string | undefined): PostedForm {
  const formEncoding = encodingOfForm(parts, requestCharset);
  const fields: PostedField[] = [];
  const unreadable: PostedForm['unreadable'][number][] = [];
  for (const part of parts) {
    if (part.file?.name.length === 0 && part.bytes.length === 0) continue;
    const name = decodeName(part.name, formEncoding);
    const value = decodeValue(part, formEncoding);
    if (name !== undefined && value !== undefined) fields.push({ name, value });
    else
      unreadable.push({ name: name ?? part.name.toString('latin1'), cause: invalidIn(part.charset ?? formEncoding) });
  }
  return { fields, unreadable };
}

function invalidIn(charset: string): string {
  return `is not valid text in ${quote(charset)}. Send UTF-8, or name the character set in a _charset_ field`;
}

function encodingOfForm(parts: readonly Part[], requestCharset: string | undefined): string {
  const named = parts
    .filter(({ name }) =>
      typeof name === 'string' ? name === CHARSET_FIELD : name.toString('latin1') === CHARSET_FIELD,
    )
    .map(({ bytes }) => bytes.toString('latin1').trim());
  const encodings = new Set(named.filter((label) => label !== '').map((label) => knownEncoding(label, '_charset_')));
  if (encodings.size > 1) throw new SinkError('bad_parameter', '_charset_ was sent twice, with different values.');
  return [...encodings][0] ?? (requestCharset === undefined ? 'utf-8' : knownEncoding(requestCharset, 'Content-Type'));
}

function knownEncoding(label: string, source: string): string {
  const encoding = encodingFor(label);
  if (encoding === undefined)
    throw new SinkError('bad_form', `${source} names the unknown character set ${quote(label)}.`);
  return encoding;
}

// Names are ASCII-compatible even where values are UTF-16.
function decodeName(name: Buffer | string, encoding: string): string | undefined {
  return typeof name === 'string' ? name : decodeStrictly(name, encoding.startsWith('utf-16') ? 'utf-8' : encoding);
}

function decodeValue({ bytes, charset, file }: Part, formEncoding: string): FieldValue | undefined {
  if (file !== undefined) {
    // Some clients send the whole path.
    const filename = decodeName(file.name, formEncoding)?.split(/[\\/]/).at(-1);
    return filename === undefined
      ? undefined
      : { filename, contentType: file.contentType, bytes, size: bytes.length, charset: charset ?? formEncoding };
  }
  const encoding = charset === undefined ? formEncoding : encodingFor(charset);
  const text = encoding && decodeStrictly(bytes, encoding);
  return text && normaliseLineBreaks(text);
}
