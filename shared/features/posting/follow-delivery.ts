import { followQueue, lockPost } from '#shared/io/store/posts.ts';
import { changeSubmission, findSubmissionOfPost } from '#shared/io/store/submissions.ts';
import type { Database } from '#shared/io/store/tables.ts';
import { storeReply } from '../inbox/keep.ts';
import type { PostingNeeds } from './conclude.ts';
import { releaseReceipt } from './receipts.ts';
/** Inside the transaction that records an attempt at a post's queued write: brings its submission and receipt along. */
export async function followDelivery(
  transaction: Database,
  post: string,
  reply: string | undefined,
  needs: PostingNeeds,
): Promise<void> {
  await lockPost(transaction, post);
  const row = await findSubmissionOfPost(transaction, post);
  if (row && reply !== undefined) await storeReply(transaction, row, reply, needs);
  // The post itself has not recorded that it was queued. It may have died, or have taken its commit for failed.
  if (row?.resends === 0 && row.if_undelivered === null && needs.forms.get(row.form)?.request)
    await changeSubmission(transaction, row.id, { if_undelivered: 'failed' });
  if (row) await followQueue(transaction, post);
  await releaseReceipt(transaction, post, needs);
}
