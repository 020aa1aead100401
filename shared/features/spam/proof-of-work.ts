import { type Challenge, createChallenge, verifySolution } from 'altcha-lib';
import { deriveKey } from 'altcha-lib/algorithms/pbkdf2';
import * as z from 'zod';
import type { Keys } from '#shared/base/secret/keyring.ts';
import { spendNonce } from '#shared/io/store/nonces.ts';
import type { Store } from '#shared/io/store/store.ts';

const LIFETIME = 3_600_000;
// A browser derives 4,096 keys on average, and the server one.
const WORK = { algorithm: 'PBKDF2/SHA-256', cost: 500, keyPrefix: '000' };

const payloadSchema = z.object({
  challenge: z.object({
    parameters: z.object({
      algorithm: z.string(),
      nonce: z.string(),
      salt: z.string(),
      cost: z.number(),
      keyLength: z.number(),
      keyPrefix: z.string(),
      expiresAt: z.number(),
    }),
    signature: z.string(),
  }),
  solution: z.object({ counter: z.number(), derivedKey: z.string() }),
});

export function issueChallenge([key]: Keys): Promise<Challenge> {
  return createChallenge({
    ...WORK,
    deriveKey,
    expiresAt: new Date(Date.now() + LIFETIME),
    hmacSignatureSecret: key.toString('hex'),
  });
}

/** Whether an ALTCHA payload solves one of our challenges. Each counts once. */
export async function redeemSolution(encoded: string | undefined, keys: Keys, store: Store): Promise<boolean> {
  const payload = parsePayload(encoded ?? '');
  if (payload === undefined) return false;
  for (const key of keys) {
    const { verified } = await verifySolution({ ...payload, deriveKey, hmacSignatureSecret: key.toString('hex') });
    if (verified) return store.use((database) => spendNonce(database, payload.challenge.parameters.nonce, LIFETIME));
  }
  return false;
}

function parsePayload(encoded: string): z.output<typeof payloadSchema> | undefined {
  try {
    return payloadSchema.parse(JSON.parse(Buffer.from(encoded, 'base64').toString()));
  } catch {
    return undefined;
  }
}
