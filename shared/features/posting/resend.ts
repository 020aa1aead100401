import { buffer } from 'node:stream/consumers';
import type { MemoryBudget, MemoryShare } from '#shared/base/memory/budget.ts';
import { badParameter, SinkError } from '#shared/base/result/errors.ts';
import type { Result } from '#shared/base/result/result.ts';
import { successResult } from '#shared/base/result/result.ts';
import { UNREADABLE } from '#shared/base/secret/encryption.ts';
import type { PostedField, PostedForm } from '#shared/content/post/posted-form.ts';
import { requireAccess } from '#shared/io/identity/user.ts';
import { hadUnknownOutcome, lockPost, writesOfPost } from '#shared/io/store/posts.ts';
import { discardDelivery } from '#shared/io/store/queue-admin.ts';
import { changeSubmission, dropParts, findSubmission } from '#shared/io/store/submissions.ts';
import { MAIL_TARGET } from '#shared/io/store/tables.ts';
import { requireOwnCredentials, requireTarget } from '#shared/io/target/target.ts';
import { accept } from '../flow/accepted-post.ts';
import { validateForm } from '../form/validate-form.ts';
import type { SubmissionContent } from '../inbox/content.ts';
import type { InboxNeeds } from '../inbox/keep.ts';
import { REPLY_PART, RESULT_PART } from '../inbox/parts.ts';
import type { SubmissionDetails } from '../inbox/read.ts';
import { piecesOfFile } from '../inbox/read.ts';
import { mailsOfPost } from '../mail/post-mails.ts';
import { hasNoTarget, type NamedForm, requestsOf } from '../named-form/named-form.ts';
import { withListedOptions } from '../options/listed-options.ts';
import { applyScripts } from '../script/form-scripts.ts';
import type { PostingNeeds } from './conclude.ts';
import { conclude } from './conclude.ts';
import { tryWriting } from './try-writing.ts';
/** Why sending it again may double it. Undefined if nothing of it can have arrived. */
export function resendWarning({ row, deliveries }: SubmissionDetails): string | undefined {
  if (row.outcome === 'success') return 'It has arrived before, and would arrive twice.';
  if (row.outcome === 'partial') return 'Some of its steps were carried out, and would be carried out twice.';
  const isDoubtful =
    row.outcome !== 'failed' || deliveries.some((each) => each.target !== MAIL_TARGET && hadUnknownOutcome(each));
  return isDoubtful ? 'The first try may have arrived. Look for it in the target, or it may arrive twice.' : undefined;
}

/** It throws if the submission cannot be sent again, so that nobody is asked to confirm that first. */
export function requireResendable(
  { row, content }: SubmissionDetails,
  needs: PostingNeeds,
): { form: NamedForm; content: SubmissionContent } {
  const form = needs.forms.get(row.form);
  if (form === undefined) throw badParameter(`The form ${row.form} is no longer in the project.`);
  if (content === undefined) throw badParameter(UNREADABLE);
  if (hasNoTarget(form) && form.settings.notify === undefined)
    throw badParameter(`The form ${row.form} has no target and no notify to send it to.`);
  for (const { request } of requestsOf(form)) requireOwnCredentials(requireTarget(request.target, needs.targets));
  requireAccess(form.settings.access, content.user);
  return { form, content };
}

/**
 * Sends a kept submission through its form as that is now, and gives the result. It throws a SinkError if nothing was
 * sent. Of two operators who have seen the same `row.resends`, only one gets through.
 */
export async function resend(
  seen: SubmissionDetails,
  needs: PostingNeeds & { readonly memory: MemoryBudget },
): Promise<Result> {
  const { row } = seen;
  const { form, content } = requireResendable(seen, needs);
  const visitor = { user: content.user, memory: needs.memory.share() };
  try {
    const language = form.languages.includes(content.language) ? content.language : form.settings.language;
    const posted = await asPostedAgain(seen, content, needs, visitor.memory);
    const listed = await withListedOptions(form, needs, visitor, language);
    const scripted = await applyScripts(validateForm(listed, posted, language, visitor.user), {
      needs,
      visitor,
      language,
    });
    const accepted = accept(scripted, posted, language);
    const isFirst = resendWarning(seen) === undefined;
    await takeForResending(seen, needs);
    const tried = hasNoTarget(form)
      ? { outcome: { result: successResult() } }
      : await tryWriting({ form, accepted, language }, row.post, needs, visitor);
    const { notifications, addressee } = mailsOfPost(form, accepted.scope, language, tried.outcome.result, needs);
    const mails = { notifications, addressee: row.outcome === 'success' ? undefined : addressee };
    return (
      await conclude({ form, post: row.post, mails, isFirst, resend: row.resends + 1, ...tried }, needs, visitor.memory)
    ).result;
  } finally {
    visitor.memory.keepOnly(0);
  }
}

async function asPostedAgain(
  seen: SubmissionDetails,
  { entries, files }: SubmissionContent,
  needs: InboxNeeds,
  memory: MemoryShare,
): Promise<PostedForm> {
  const fields: PostedField[] = entries.flatMap(([name, texts]) => texts.map((value) => ({ name, value })));
  await memory.reserve(2 * files.reduce((sum, { size }) => sum + size, 0));
  for (const [number, { field, ...facts }] of files.entries())
    fields.push({ name: field, value: { bytes: await buffer(piecesOfFile(seen, number, needs)), ...facts } });
  return { fields, unreadable: [] };
}

/** The new try takes the place of the writes that the queue has given up on, so that nobody retries those too. */
async function takeForResending({ row }: SubmissionDetails, { store }: InboxNeeds): Promise<void> {
  const changed = new SinkError(
    'precondition_failed',
    'It has just changed, or another operator has sent it again. Look at it anew.',
  );
  const writes = await store.use((database) => writesOfPost(database, row.post));
  if (writes.some(({ state }) => state === 'pending'))
    throw badParameter('It is still in the queue. Retry or discard its delivery there.');
  await store.transact(async (transaction) => {
    await lockPost(transaction, row.post);
    const current = await findSubmission(transaction, row.id);
    if (current?.resends !== row.resends || current.outcome !== row.outcome) throw changed;
    const outcome = row.outcome === 'failed' ? 'uncertain' : row.outcome;
    await changeSubmission(transaction, row.id, { resends: row.resends + 1, outcome, if_undelivered: null });
    await dropParts(transaction, row.id, [RESULT_PART, REPLY_PART]);
  });
  for (const write of writes)
    if (write.state !== 'delivered' && !(await store.use((database) => discardDelivery(database, write))))
      throw changed;
}
