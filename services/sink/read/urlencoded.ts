import type { Limits } from '#shared/base/settings/limits.ts';
import { percentDecode } from '#shared/base/text/percent.ts';
import { type Part, requireRoomForField } from './part.ts';

const PLUS = 0x2b;
const SPACE = 0x20;

/** Splits as the URL standard does, but into bytes. busboy refuses a stray %, and cannot leave the bytes undecoded. */
export function splitUrlencoded(body: Buffer, limits: Limits): Part[] {
  const parts: Part[] = [];
  for (const { 0: pair, index } of body.toString('latin1').matchAll(/[^&]+/g)) {
    requireRoomForField(parts.length, limits);
    const equals = pair.includes('=') ? pair.indexOf('=') : pair.length;
    parts.push({
      name: unescapeBytes(body.subarray(index, index + equals)),
      bytes: unescapeBytes(body.subarray(index + equals + 1, index + pair.length)),
    });
  }
  return parts;
}

function unescapeBytes(bytes: Buffer): Buffer {
  return percentDecode(bytes.includes(PLUS) ? Buffer.from(bytes.map((byte) => (byte === PLUS ? SPACE : byte))) : bytes);
}
