import { VERSION_FIELD } from '#shared/content/description/description.ts';
import { textField } from '#shared/content/post/posted-form.ts';
import { isNonceSpent } from '#shared/io/store/nonces.ts';
import { findSubmissionOfPost } from '#shared/io/store/submissions.ts';
import type { Outcome } from '#shared/sending/delivery/dispatch.ts';
import type { GivenKey } from '#shared/sending/delivery/idempotency.ts';
import { acceptAgain, uncheckedScope } from '../flow/accepted-post.ts';
import { namesOfPost } from '../inbox/post-names.ts';
import { mailsOfPost, NO_MAILS } from '../mail/post-mails.ts';
import type { Replay, Verdict } from '../named-form/accept-post.ts';
import type { FormPost } from '../named-form/form-key.ts';
import { claimOfPost } from '../named-form/form-key.ts';
import { hasNoTarget, keepsOrMails } from '../named-form/named-form.ts';
import type { PostingNeeds } from './conclude.ts';
import { conclude, nonceOfMails } from './conclude.ts';
import { keepAndWrite } from './keep-and-write.ts';
import { writePost } from './write-post.ts';
/** A whole form's entries, posted or from a draft. */
export interface SentPost extends FormPost {
  readonly given?: GivenKey;
}

/** What follows a post's checks: the first try's result, or a write, and around either what the form keeps and mails. */
export function sendPost(post: SentPost, verdict: Verdict, needs: PostingNeeds): Promise<Outcome> {
  const { form, posted, language, visitor } = post;
  if ('result' in verdict) return replay(post, verdict, needs);
  const checked = { form, accepted: verdict, language, key: verdict.key, version: textField(posted, VERSION_FIELD) };
  return keepsOrMails(form) ? keepAndWrite(checked, needs, visitor) : writePost(checked, needs, visitor);
}

/** The process may have died between the first try's write and what had to follow it. */
async function replay(
  { form, posted, language, visitor, given }: SentPost,
  { result, ...digests }: Replay,
  needs: PostingNeeds,
): Promise<Outcome> {
  const outcome = { result, keySpent: true };
  if (given === undefined || !keepsOrMails(form) || hasNoTarget(form)) return outcome;
  const names = namesOfPost(claimOfPost(form, { ...given, ...digests }, needs, visitor));
  const kept = await needs.store
    .use((database) => findSubmissionOfPost(database, names.post, names.posted))
    .catch(() => undefined);
  const { post } = kept ?? names;
  if (result.status === 'error') return conclude({ form, post, outcome, mails: NO_MAILS, isFirst: true }, needs);
  if (await needs.store.use((database) => isNonceSpent(database, nonceOfMails(post))).catch(() => true)) return outcome;
  const { scope } = await acceptAgain(form, posted, undefined, { needs, visitor, language }).catch(() => ({
    scope: uncheckedScope(form, posted, language, visitor.user),
  }));
  const mails = mailsOfPost(form, scope, language, result, needs);
  return conclude({ form, post, outcome, mails, isFirst: false }, needs, visitor.memory);
}
