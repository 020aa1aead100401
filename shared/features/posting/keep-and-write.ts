import { MAY_HAVE_ARRIVED, SinkError } from '#shared/base/result/errors.ts';
import { errorResult } from '#shared/base/result/result.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import type { KeyClaim } from '#shared/io/store/keys.ts';
import { findKey, writeKey } from '#shared/io/store/keys.ts';
import { lockPost, renamePost } from '#shared/io/store/posts.ts';
import type { SubmissionRow } from '#shared/io/store/submissions.ts';
import { findSubmissionOfPost } from '#shared/io/store/submissions.ts';
import type { Database } from '#shared/io/store/tables.ts';
import { MAIL_TARGET } from '#shared/io/store/tables.ts';
import type { Outcome } from '#shared/sending/delivery/dispatch.ts';
import { keyConflict } from '#shared/sending/delivery/idempotency.ts';
import { sealResult } from '#shared/sending/delivery/payload.ts';
import type { NewSubmission } from '../inbox/keep.ts';
import { prepareSubmission, storeSubmission } from '../inbox/keep.ts';
import { resultOfSubmission } from '../inbox/parts.ts';
import type { PostNames } from '../inbox/post-names.ts';
import { namesOfPost } from '../inbox/post-names.ts';
import { costOfMails, mailsOfPost } from '../mail/post-mails.ts';
import { claimOfPost } from '../named-form/form-key.ts';
import { hasNoTarget } from '../named-form/named-form.ts';
import type { PostingNeeds } from './conclude.ts';
import { conclude, storeConclusion } from './conclude.ts';
import { tryWriting } from './try-writing.ts';
import { resultWithoutTarget } from './without-target.ts';
import type { CheckedPost } from './write-post.ts';

/** As `writePost`, for a form that keeps or mails. If the post cannot be kept, it throws, and nothing is sent. */
export async function keepAndWrite(checked: CheckedPost, needs: PostingNeeds, visitor: Visitor): Promise<Outcome> {
  const { form, accepted, key } = checked;
  const { keep } = form.settings;
  const claim = key && claimOfPost(form, key, needs, visitor);
  const names = namesOfPost(claim);
  const submission = keep === undefined ? undefined : await prepareSubmission(accepted, keep, needs, visitor);
  if (hasNoTarget(form)) return takeWithoutTarget(checked, { names, claim, submission }, needs, visitor);

  const earlier =
    submission &&
    (await needs.store.transact((transaction) => keepOnce(transaction, { names, claim, submission }, needs)));
  // The key of a failed post is free, and knows nothing of what an operator has done since.
  if (earlier && earlier.resends > 0 && earlier.outcome !== 'failed') return outcomeOfResent(earlier, needs);
  const { post } = earlier ?? names;
  const tried = await tryWriting(checked, post, needs, visitor);
  const mails = mailsOfPost(form, accepted.scope, accepted.kept.language, tried.outcome.result, needs);
  const outcome = await conclude(
    { form, post, mails, isFirst: earlier === undefined, ...tried },
    needs,
    visitor.memory,
  );
  if ('thrown' in tried) throw tried.thrown;
  return outcome;
}

interface Keeping {
  readonly names: PostNames;
  readonly claim?: KeyClaim;
  readonly submission?: NewSubmission;
}

/** Gives the submission that an earlier try has left, and else stores this one. */
async function keepOnce(
  transaction: Database,
  { names, claim, submission }: Keeping,
  needs: PostingNeeds,
): Promise<SubmissionRow | undefined> {
  if (names.posted) await lockPost(transaction, names.posted);
  await lockPost(transaction, names.post);
  while (claim) {
    const earlier = await findSubmissionOfPost(transaction, names.post, names.posted);
    if (earlier === undefined) break;
    if (earlier.age < needs.keyLifetime) return earlier;
    const held = await findKey(transaction, claim.id);
    if (held !== undefined && held.owner !== claim.owner) return earlier;
    // Its key has expired, so these entries count as another submission.
    await renamePost(transaction, earlier.post, namesOfPost().post);
  }
  if (submission) await storeSubmission(transaction, names, submission, needs);
  return undefined;
}

/** The key, the submission and the mails are one commit. */
async function takeWithoutTarget(
  { form, accepted }: CheckedPost,
  keeping: Keeping,
  needs: PostingNeeds,
  { memory }: Visitor,
): Promise<Outcome> {
  const { names, claim } = keeping;
  const outcome = { result: resultWithoutTarget(form, accepted.scope, needs), keySpent: claim !== undefined };
  const mails = mailsOfPost(form, accepted.scope, accepted.kept.language, outcome.result, needs);
  await memory?.reserve(costOfMails(mails));
  await needs.store.transact(async (transaction) => {
    if (
      claim &&
      !(await writeKey(transaction, claim, {
        result: sealResult(claim.id, outcome.result, needs.keyring.keys('store')),
      }))
    ) {
      const held = await findKey(transaction, claim.id);
      if (held?.fingerprint !== claim.fingerprint || held.result === null) throw keyConflict();
      return;
    }
    if (mails.notifications.length > 0) await needs.queueRoom.reserve(transaction);
    const { post } = (await keepOnce(transaction, keeping, needs)) ?? names;
    await storeConclusion(transaction, { form, post, outcome, mails, isFirst: true }, needs);
  });
  needs.queueEvents.emit('queued', MAIL_TARGET);
  return outcome;
}

async function outcomeOfResent({ id, outcome }: SubmissionRow, { store, keyring }: PostingNeeds): Promise<Outcome> {
  const result = await store.use((database) => resultOfSubmission(database, id, keyring.keys('store')));
  if (result && result.status !== 'error') return { result, keySpent: true };
  const message = `An operator has sent this submission again, and it is ${outcome}. ${MAY_HAVE_ARRIVED}`;
  return { result: errorResult(new SinkError('target_timeout', message)), keySpent: true };
}
