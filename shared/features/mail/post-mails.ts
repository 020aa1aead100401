import type { Result } from '#shared/base/result/result.ts';
import type { Mail } from '#shared/io/mail/mail.ts';
import type { MailServer } from '#shared/io/mail/server.ts';
import { COPIES_FOR_THE_STORE } from '#shared/sending/build/body-cost.ts';
import type { Scope } from '../form/scope.ts';
import { notificationsOf } from './notification.ts';
import type { Addressee } from './receipt.ts';
import { addresseeOf } from './receipt.ts';
import type { MailingForm } from './schema.ts';

/** What a form mails of one post. */
export interface PostMails {
  readonly notifications: readonly Mail[];
  /** Who gets a receipt. */
  readonly addressee?: Addressee;
}

export const NO_MAILS: PostMails = { notifications: [] };

export function mailsOfPost(
  form: MailingForm,
  scope: Scope,
  language: string,
  result: Result,
  { mail }: { readonly mail?: MailServer },
): PostMails {
  if (mail === undefined || result.status === 'error') return NO_MAILS;
  return {
    notifications: notificationsOf(form, scope, result, mail.settings.attachments),
    addressee: addresseeOf(form, scope, language),
  };
}

/** The memory that it takes to queue them, one after the other. */
export function costOfMails({ notifications }: PostMails): number {
  const sizes = notifications.map(({ text, html, attachments }) =>
    attachments.reduce((sum, { bytes }) => sum + bytes.length, text.length + html.length),
  );
  return Math.max(0, ...sizes) * COPIES_FOR_THE_STORE;
}
