import { setTimeout as sleep } from 'node:timers/promises';
import type { MemoryShare } from '#shared/base/memory/budget.ts';
import { asSinkError, withWarning } from '#shared/base/result/result.ts';
import { spendNonce } from '#shared/io/store/nonces.ts';
import { lockPost } from '#shared/io/store/posts.ts';
import { findSubmissionOfPost } from '#shared/io/store/submissions.ts';
import type { Database } from '#shared/io/store/tables.ts';
import { MAIL_TARGET } from '#shared/io/store/tables.ts';
import type { Outcome } from '#shared/sending/delivery/dispatch.ts';
import { addMail } from '#shared/sending/delivery/queued-mail.ts';
import type { ResumedPost } from '../flow/half-done/actions.ts';
import type { InboxNeeds } from '../inbox/keep.ts';
import type { Try } from '../inbox/outcome.ts';
import { storeOutcome } from '../inbox/outcome.ts';
import type { PostMails } from '../mail/post-mails.ts';
import { costOfMails, mailsOfPost } from '../mail/post-mails.ts';
import type { NamedForm } from '../named-form/named-form.ts';
import type { ReceiptNeeds } from './receipts.ts';
import { addReceipt } from './receipts.ts';
import type { WriteNeeds } from './write-post.ts';

/** The visitor waits meanwhile, for an outcome that is already known. */
const PATIENCE = { milliseconds: 3000, pause: 250 };

export interface PostingNeeds extends WriteNeeds, InboxNeeds, ReceiptNeeds {
  readonly forms: ReadonlyMap<string, NamedForm>;
}

/** How a post of a form that keeps or mails has ended. */
export interface Conclusion extends Try {
  readonly form: NamedForm;
  readonly post: string;
  readonly mails: PostMails;
}

/** Is spent when a post's mails are queued, so that no repeat queues them again. An operator's try has its own. */
export function nonceOfMails(post: string, resend: number = 0): string {
  return `mailed ${post} ${resend}`;
}

/** Inside a transaction: records the outcome in the inbox, and queues the mails. */
export async function storeConclusion(
  transaction: Database,
  conclusion: Conclusion,
  needs: PostingNeeds,
): Promise<void> {
  const { form, post, mails, outcome, resend } = conclusion;
  await lockPost(transaction, post);
  const row = form.settings.keep === undefined ? undefined : await findSubmissionOfPost(transaction, post);
  if (row) await storeOutcome(transaction, row, conclusion, needs);
  if (
    outcome.result.status === 'error' ||
    !(await spendNonce(transaction, nonceOfMails(post, resend), needs.keyLifetime))
  )
    return;
  for (const mail of mails.notifications)
    await addMail(transaction, mail, { form: form.name, post }, needs.keyring.keys('store'));
  if (mails.addressee)
    await addReceipt(transaction, { form, post, to: mails.addressee, result: outcome.result }, needs);
}

/** After a write. If the store fails now, the visitor must still learn the outcome, and a repeat can make up for it. */
export async function conclude(conclusion: Conclusion, needs: PostingNeeds, memory?: MemoryShare): Promise<Outcome> {
  const { form, mails, outcome } = conclusion;
  await memory?.insist(costOfMails(mails), PATIENCE.milliseconds);
  const deadline = performance.now() + PATIENCE.milliseconds;
  for (;;) {
    const error = await needs.store
      .transact((transaction) => storeConclusion(transaction, conclusion, needs))
      .catch(asSinkError);
    if (error === undefined) break;
    if (performance.now() > deadline) {
      needs.log.error(
        { form: form.name, status: outcome.result.status, reason: error.details.reason },
        'outcome not kept, and no mail queued',
      );
      return isEmpty(mails)
        ? outcome
        : { ...outcome, result: withWarning(outcome.result, 'The mail about it could not be sent.') };
    }
    await sleep(PATIENCE.pause);
  }
  if (!isEmpty(mails)) needs.queueEvents.emit('queued', MAIL_TARGET);
  return outcome;
}

export async function concludeResumed(
  name: string,
  { id, accepted, result }: ResumedPost,
  needs: PostingNeeds,
): Promise<void> {
  const form = needs.forms.get(name);
  if (form)
    await conclude(
      {
        form,
        post: id,
        outcome: { result },
        mails: mailsOfPost(form, accepted.scope, accepted.kept.language, result, needs),
        isFirst: false,
      },
      needs,
    );
}

function isEmpty({ notifications, addressee }: PostMails): boolean {
  return notifications.length === 0 && addressee === undefined;
}
