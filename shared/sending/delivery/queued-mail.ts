import { randomUUID } from 'node:crypto';
import * as z from 'zod';
import { successResult } from '#shared/base/result/result.ts';
import { decrypt, encrypt, keyId } from '#shared/base/secret/encryption.ts';
import type { Keys } from '#shared/base/secret/keyring.ts';
import { randomId } from '#shared/base/secret/random.ts';
import type { AddressedMail, Mail } from '#shared/io/mail/mail.ts';
import { addDeliveries } from '#shared/io/store/queue.ts';
import type { Database } from '#shared/io/store/tables.ts';
import { MAIL_TARGET, OWN_LINE } from '#shared/io/store/tables.ts';
import { UNTRIED } from './enqueue.ts';
import { sealResult } from './payload.ts';

// Sealed as one line of JSON, a line feed, and the bytes of the attachments.
const headSchema = z.object({
  mailVersion: z.literal(1),
  recipient: z.string(),
  messageId: z.string(),
  date: z.number(),
  to: z.array(z.object({ address: z.string(), name: z.string().optional() })),
  replyTo: z.string().optional(),
  subject: z.string(),
  text: z.string(),
  html: z.string(),
  attachments: z.array(z.object({ filename: z.string(), contentType: z.string(), size: z.number() })),
});

/** A copy for each recipient, since a server may take one and put another off. */
export function addressed(mail: Mail): AddressedMail[] {
  const stamp = { messageId: randomUUID(), date: Date.now() };
  return Array.from(new Set(mail.to.map(({ address }) => address)), (recipient) => ({ recipient, ...stamp, ...mail }));
}

/** Inside a transaction. Mails keep no order, so that one which is put off holds up no other. */
export async function addMail(
  transaction: Database,
  mail: Mail,
  origin: { readonly form: string; readonly post?: string },
  keys: Keys,
): Promise<void> {
  for (const copy of addressed(mail)) {
    const id = randomId();
    await addDeliveries(transaction, [
      {
        id,
        target: MAIL_TARGET,
        method: 'mail',
        line: OWN_LINE + id,
        key_id: keyId(keys[0]),
        payload: sealMail(id, copy, keys),
        result: sealResult(id, { ...successResult(), status: 'queued', deliveryId: id }, keys),
        ...origin,
        ...UNTRIED,
      },
    ]);
  }
}

function sealMail(id: string, { attachments, ...mail }: AddressedMail, keys: Keys): string {
  const head: z.input<typeof headSchema> = {
    mailVersion: 1,
    ...mail,
    to: [...mail.to],
    attachments: attachments.map(({ filename, contentType, bytes }) => ({ filename, contentType, size: bytes.length })),
  };
  const plain = Buffer.concat([Buffer.from(`${JSON.stringify(head)}\n`), ...attachments.map(({ bytes }) => bytes)]);
  return encrypt(plain, `payload ${id}`, keys);
}

/** Undefined if none of the secrets opens it. */
export function openMail(id: string, sealed: string, keys: Keys): AddressedMail | undefined {
  const plain = decrypt(sealed, `payload ${id}`, keys);
  if (plain === undefined) return undefined;
  let end = plain.indexOf('\n') + 1;
  const head = headSchema.parse(JSON.parse(plain.toString('utf8', 0, end)));
  const attachments = head.attachments.map(({ size, ...facts }) => {
    end += size;
    return { bytes: plain.subarray(end - size, end), ...facts };
  });
  return { ...head, attachments };
}
