import { tooLarge } from '#shared/base/result/errors.ts';
import type { Limits } from '#shared/base/settings/limits.ts';
import { quote } from '#shared/base/text/wording.ts';

/** One field as it came. Nothing is decoded yet, because `_charset_` may stand after it. */
export interface Part {
  readonly name: Buffer | string;
  readonly bytes: Buffer;
  /** The part's own character set. */
  readonly charset?: string;
  /** A name that is a string came with its own character set (RFC 8187), and is decoded already. */
  readonly file?: { readonly name: Buffer | string; readonly contentType: string };
}

export function requireRoomForField(count: number, { fields }: Limits): void {
  if (count >= fields) throw tooLarge('The post has too many fields', 'fields', fields);
}

export function requireFieldSize({ name, bytes, file }: Part, { field }: Limits): void {
  if (file !== undefined || Math.max(name.length, bytes.length) <= field) return;
  throw tooLarge(`The field ${quote(name.toString())} is too large`, 'field', field);
}
