import { createPrivateKey, createPublicKey, type KeyObject } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { CompactEncrypt, compactDecrypt } from 'jose';
import * as z from 'zod';
import { describeFileError } from '#shared/base/settings/files.ts';
import type { Adapter } from '../target/adapter.ts';

const ALGORITHMS: Readonly<Record<string, string>> = {
  rsa: 'RSA-OAEP-256',
  ec: 'ECDH-ES+A256KW',
  x25519: 'ECDH-ES+A256KW',
};
const optionsSchema = z.strictObject({
  encryptKey: z.string(),
  keyId: z.string().optional(),
  decryptKey: z.string().optional(),
});

/** Encrypts each body as a compact JWE (RFC 7516), and with `decryptKey` opens the replies. */
export default function jwe(options: unknown, { folder }: { readonly folder: string }): Adapter {
  const { encryptKey, keyId, decryptKey } = optionsSchema.parse(options);
  const theirs = readKey('encryptKey', encryptKey, folder, createPublicKey);
  const ours = decryptKey === undefined ? undefined : readKey('decryptKey', decryptKey, folder, createPrivateKey);
  const alg = ALGORITHMS[theirs.asymmetricKeyType ?? ''];
  if (alg === undefined || (theirs.asymmetricKeyDetails?.modulusLength ?? 2048) < 2048)
    throw new Error('encryptKey must be an EC or X25519 key, or an RSA key of at least 2048 bits.');
  return {
    async encode({ body, headers }) {
      const header = { alg, enc: 'A256GCM', cty: headers['content-type'], kid: keyId };
      return {
        body: await new CompactEncrypt(body).setProtectedHeader(header).encrypt(theirs),
        headers: { 'content-type': 'application/jose' },
      };
    },
    async decode({ status, headers, body }) {
      // A gateway's error page is not encrypted. A success must be.
      if (ours === undefined || (status >= 300 && !headers['content-type']?.startsWith('application/jose')))
        return undefined;
      const { plaintext, protectedHeader } = await compactDecrypt(body.toString().trim(), ours);
      const { cty = 'octet-stream' } = protectedHeader;
      return { body: plaintext, headers: { 'content-type': cty.includes('/') ? cty : `application/${cty}` } };
    },
  };
}

// The value may be a damaged private key, so no message quotes it.
function readKey(option: string, value: string, folder: string, create: (pem: string) => KeyObject): KeyObject {
  let pem: string;
  try {
    pem = value.includes('-----BEGIN ') ? value : readFileSync(resolve(folder, value), 'utf8');
  } catch (error) {
    throw new Error(`The file that ${option} names ${describeFileError(error)}.`);
  }
  try {
    return create(pem);
  } catch {
    throw new Error(
      `${option} is not ${option === 'decryptKey' ? 'a private key' : 'a key'} in PEM, or has a passphrase.`,
    );
  }
}
