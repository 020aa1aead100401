import { createHmac } from 'node:crypto';
import * as z from 'zod';
import type { Adapter } from '../target/adapter.ts';

const secret = z
  .string()
  .regex(/^(whsec_)?[A-Za-z0-9+/]{32,}={0,2}$/, 'Expected whsec_ and at least 24 bytes in base64.');
const optionsSchema = z.strictObject({ secret: z.union([secret, z.array(secret).min(1)]) });

/** Signs as standardwebhooks.com specifies. With several secrets it signs with each, so that one can be rotated. */
export default function standardWebhooks(options: unknown): Adapter {
  const keys = [optionsSchema.parse(options).secret]
    .flat()
    .map((text) => Buffer.from(text.replace('whsec_', ''), 'base64'));
  return {
    headers({ id, body = Buffer.alloc(0) }) {
      const timestamp = String(Math.floor(Date.now() / 1000));
      const signatures = keys.map(
        (key) => `v1,${createHmac('sha256', key).update(`${id}.${timestamp}.`).update(body).digest('base64')}`,
      );
      return { 'webhook-id': id, 'webhook-timestamp': timestamp, 'webhook-signature': signatures.join(' ') };
    },
  };
}
