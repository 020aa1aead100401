import { createCipheriv, createDecipheriv, createSecretKey, hash, type KeyObject } from 'node:crypto';
import type { Keys } from './keyring.ts';
import { fewRandomBytes } from './random.ts';

/** What an operator is told of something that no key decrypts. */
export const UNREADABLE = 'None of the secrets opens it.';

const VERSION = 'v1';
const NONCE_BYTES = 12;

const prepared = new WeakMap<Buffer, { readonly id: string; readonly object: KeyObject }>();

// Given plain bytes, Node 24 takes longer to find that they are no KeyObject than to encrypt a post.
function prepare(key: Buffer): { readonly id: string; readonly object: KeyObject } {
  const known = prepared.get(key) ?? { id: hash('sha256', key).slice(0, 12), object: createSecretKey(key) };
  prepared.set(key, known);
  return known;
}

/** AES-256-GCM, as `v1.<nonce>.<tag>.<data>`. `context` ties the result to its row, so that rows cannot be swapped. */
export function encrypt(plain: Buffer, context: string, [key]: Keys): string {
  const nonce = fewRandomBytes(NONCE_BYTES);
  const cipher = createCipheriv('aes-256-gcm', prepare(key).object, nonce).setAAD(Buffer.from(context));
  // GCM holds nothing back, so `final` has no bytes to add, and a large payload is spared a copy.
  const data = cipher.update(plain);
  cipher.final();
  return `${VERSION}.${nonce.toString('base64url')}.${cipher.getAuthTag().toString('base64url')}.${data.toString('base64url')}`;
}

/** Undefined if no key opens it. */
export function decrypt(sealed: string, context: string, keys: Keys): Buffer | undefined {
  const [version, ...parts] = sealed.split('.');
  const [nonce, tag, data] = parts.map((part) => Buffer.from(part, 'base64url'));
  if (version !== VERSION || !nonce || !tag || !data) return undefined;
  for (const key of keys) {
    try {
      const decipher = createDecipheriv('aes-256-gcm', prepare(key).object, nonce, { authTagLength: 16 });
      decipher.setAAD(Buffer.from(context)).setAuthTag(tag);
      const plain = decipher.update(data);
      decipher.final();
      return plain;
    } catch {
      // It may have been sealed under an older secret.
    }
  }
  return undefined;
}

/** Under the newest key. Undefined if no key opens it. */
export function sealedAgain(sealed: string, context: string, keys: Keys): string | undefined {
  const plain = decrypt(sealed, context, keys);
  return plain && encrypt(plain, context, keys);
}

/** Names a key without giving it away. */
export function keyId(key: Buffer): string {
  return prepare(key).id;
}
