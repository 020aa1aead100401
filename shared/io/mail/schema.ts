import type * as z from 'zod';
import { parseHttpUrl } from '#shared/base/http/syntax.ts';
import { section } from '#shared/base/settings/schema-issues.ts';
import { keyword, rate, scalar, size, timeout } from '#shared/base/settings/value-schemas.ts';
import { retrySchema, tlsSchema } from '../target/schema.ts';
import { mailbox } from './address.ts';
export const FOLDER_SCHEME = 'folder:';

const serverUrl = scalar((text): URL | undefined => {
  const url = URL.parse(text.trim());
  if (url?.protocol === FOLDER_SCHEME) return url.host === '' && url.pathname !== '' ? url : undefined;
  const isPlain = url?.hostname && url.pathname.length < 2 && !url.search && !url.hash;
  return isPlain && ['smtp:', 'smtps:'].includes(url.protocol) ? url : undefined;
}, 'smtp://user:password@host:587, smtps://host or folder:<path>, with no query. In a password, write / ? and # as %2F, %3F and %23');

export const mailSchema = section({
  url: serverUrl.describe(
    '`smtp://` or `smtps://`, with any login in it. `folder:<path>` writes each mail to a file instead.',
  ),
  from: mailbox.describe('The sender: an address, or `Name <address>`.'),
  starttls: keyword(['offered', 'required', 'never'])
    .optional()
    .describe(
      'When `smtp://` turns to TLS: `offered`, `required` or `never`. Default: `required` with a login or `tls`, and else `offered`.',
    ),
  tls: tlsSchema.optional(),
  timeout: timeout.prefault('30s').describe('For sending one mail.'),
  retry: retrySchema,
  attachments: size.prefault('7MB').describe('The files of one mail together. Those past it are only named.'),
  receipts: rate
    .prefault('5/d')
    .describe('The most [receipts](mail.md#a-receipt-for-the-visitor) that one address gets.'),
  publicUrl: scalar(parseHttpUrl, 'an http or https URL')
    .optional()
    .describe("Where visitors reach formsink, for a mail with a draft's link."),
})
  .refine(({ url, starttls }) => starttls === undefined || url.protocol === 'smtp:', {
    path: ['starttls'],
    error: 'It goes with smtp://.',
  })
  .refine(({ url, starttls, tls }) => tls === undefined || (url.protocol !== FOLDER_SCHEME && starttls !== 'never'), {
    path: ['tls'],
    error: 'No TLS is used with this url and starttls.',
  });

export type MailSettings = z.output<typeof mailSchema>;
