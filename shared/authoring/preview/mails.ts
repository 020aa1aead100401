import type { Result } from '#shared/base/result/result.ts';
import type { Scope } from '#shared/features/form/scope.ts';
import { mailsOfPost } from '#shared/features/mail/post-mails.ts';
import { receiptOf } from '#shared/features/mail/receipt.ts';
import type { NamedForm } from '#shared/features/named-form/named-form.ts';
import type { Mail } from '#shared/io/mail/mail.ts';
import type { MailServer } from '#shared/io/mail/server.ts';
import type { Config } from '#shared/project/config.ts';
import { addressed } from '#shared/sending/delivery/queued-mail.ts';

/** A post that has passed its checks, and how it has ended. */
export interface EndedPost {
  readonly form: NamedForm;
  readonly scope: Scope;
  readonly language: string;
  readonly result: Result;
}

export interface PreviewedMail {
  readonly kind: 'Mail' | 'Receipt';
  readonly mail: Mail;
}

/** Those of `notify` in their order, and then the receipt. */
export function mailsOf({ form, scope, language, result }: EndedPost, config: Config): PreviewedMail[] {
  // A queued post is told of before its target has answered. Only the receipt waits for that.
  const isQueued = form.request && config.targets.get(form.request.target)?.settings.delivery === 'queued';
  const known = isQueued ? { ...result, resultAttributeData: {} } : result;
  const { notifications, addressee } = mailsOfPost(form, scope, language, known, config);
  const receipt = addressee && receiptOf(form, addressee, result.resultAttributeData);
  const mails = notifications.map((mail): PreviewedMail => ({ kind: 'Mail', mail }));
  return receipt ? [...mails, { kind: 'Receipt', mail: receipt }] : mails;
}

/** Hands a mail in at once, past the queue, and gives the server's answer for each recipient. */
export async function sendAtOnce(mail: Mail, server: MailServer): Promise<{ isAccepted: boolean; lines: string[] }> {
  const { handIn } = await import('#shared/io/mail/hand-in.ts');
  const lines: string[] = [];
  let isAccepted = true;
  for (const copy of addressed(mail)) {
    const { outcome, reason, message } = await handIn(copy, server);
    isAccepted &&= outcome === 'accepted';
    const cause = outcome === 'accepted' || reason === undefined || message.includes(reason) ? '' : ` (${reason})`;
    lines.push(`${copy.recipient}: ${outcome}${cause}. ${message}`);
  }
  return { isAccepted, lines };
}
