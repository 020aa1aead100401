import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import { MalformedError, positionAt } from './position.ts';
import { quote } from './wording.ts';

/** Bytes, and the character set that their carrier names. */
export interface EncodedText {
  readonly bytes: Buffer;
  readonly charset?: string;
}

// The byte-order marks and first bytes of XML 1.0, appendix F. Longer ones stand before their prefixes.
const SIGNATURES: readonly (readonly [hex: string, encoding: string])[] = [
  ['0000feff', 'utf-32be'],
  ['fffe0000', 'utf-32le'],
  ['0000003c', 'utf-32be'],
  ['3c000000', 'utf-32le'],
  ['efbbbf', 'utf-8'],
  ['feff', 'utf-16be'],
  ['fffe', 'utf-16le'],
];
// UTF-16 without a mark shows in two ASCII characters, each beside a zero byte.
const UNMARKED_UTF16BE = /^(00(?!00)[0-7].){2}/;
const UNMARKED_UTF16LE = /^((?!00)[0-7].00){2}/;
const EBCDIC_DECLARATION = '4c6fa794';
const DECLARED_ENCODING = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"']*)["']/;

// Most services never meet anything but UTF-8, and need not load the other encodings.
let library: typeof import('@exodus/bytes/encoding.js') | undefined;
function encodings(): NonNullable<typeof library> {
  const loaded: NonNullable<typeof library> = library ?? createRequire(import.meta.url)('@exodus/bytes/encoding.js');
  library = loaded;
  return loaded;
}

/** The WHATWG name for a label, if it stands for an encoding that can be read. */
export function encodingFor(label: string): string | undefined {
  if (label === 'utf-8' || label === 'UTF-8') return 'utf-8';
  const encoding = encodings().normalizeEncoding(label);
  return encoding === null || encoding === 'replacement' ? undefined : encoding;
}

/** Decodes exactly: invalid bytes give undefined, never U+FFFD. */
export function decodeStrictly(bytes: Buffer, encoding: string): string | undefined {
  if (encoding === 'utf-8') return isUtf8(bytes) ? bytes.toString() : undefined;
  try {
    if (encoding.startsWith('utf-32')) return decodeUtf32(bytes, encoding === 'utf-32le');
    return new (encodings().TextDecoder)(encoding, { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Decodes a document by its mark or first bytes, else its carrier's charset, else its XML declaration, else UTF-8. */
export function decodeDocument({ bytes, charset }: EncodedText): string {
  const encoding = markedEncoding(bytes) ?? (charset ? knownEncoding(charset) : declaredEncoding(bytes));
  const text = decodeStrictly(bytes, encoding);
  if (text === undefined) throw invalidBytes(bytes, encoding);
  return text.replace(/^\ufeff/, '');
}

/** Decodes a file that has no way to name its encoding: by its mark, else as UTF-8, else as Latin-1. */
export function decodeFile(bytes: Buffer): { text: string; guessed: boolean } {
  const guessed = markedEncoding(bytes) === undefined && !isUtf8(bytes);
  return { text: decodeDocument({ bytes, charset: guessed ? 'iso-8859-1' : 'utf-8' }), guessed };
}

function markedEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  if (start === EBCDIC_DECLARATION) throw new MalformedError('EBCDIC cannot be read. Save it as UTF-8.');
  const marked = SIGNATURES.find(([hex]) => start.startsWith(hex));
  if (marked) return marked[1];
  if (UNMARKED_UTF16BE.test(start)) return 'utf-16be';
  return UNMARKED_UTF16LE.test(start) ? 'utf-16le' : undefined;
}

function declaredEncoding(bytes: Buffer): string {
  const label = DECLARED_ENCODING.exec(bytes.toString('latin1', 0, 1024))?.[1];
  // A declaration that can be read as ASCII is not in UTF-16, whatever it says. .NET writes such files.
  return label === undefined || /^utf-?(16|32)/i.test(label) ? 'utf-8' : knownEncoding(label);
}

function knownEncoding(label: string): string {
  const encoding = encodingFor(label);
  if (encoding === undefined) throw new MalformedError(`The character set ${quote(label)} is unknown.`);
  return encoding;
}

function decodeUtf32(bytes: Buffer, littleEndian: boolean): string {
  let text = '';
  for (let offset = 0; offset < bytes.length; offset += 4) {
    text += String.fromCodePoint(littleEndian ? bytes.readUInt32LE(offset) : bytes.readUInt32BE(offset));
  }
  return text;
}

function invalidBytes(bytes: Buffer, encoding: string): MalformedError {
  const lossy = encoding.startsWith('utf-32') ? '' : new (encodings().TextDecoder)(encoding).decode(bytes);
  const message = `The bytes are not valid ${encoding.toUpperCase()}. Save the text as UTF-8, or name its encoding.`;
  return new MalformedError(message, positionAt(lossy, Math.max(0, lossy.indexOf('\ufffd'))));
}
