import { deleteDelivered, deliveriesOfPosts } from '#shared/io/store/posts.ts';
import { discardDelivery } from '#shared/io/store/queue-admin.ts';
import type { SubmissionRow } from '#shared/io/store/submissions.ts';
import { deleteSubmissions, findExpiredSubmissions } from '#shared/io/store/submissions.ts';
import type { Database } from '#shared/io/store/tables.ts';
import type { InboxNeeds } from './keep.ts';
import { inBatches } from './parts.ts';

const BATCH = 200;

/**
 * Deletes submissions for good, with the copies that the queue has of them: their mails, and their writes whether
 * delivered or not. It gives how many of those were being sent, and so stay.
 */
export async function eraseSubmissions(rows: readonly SubmissionRow[], { store }: InboxNeeds): Promise<number> {
  let left = 0;
  for (let start = 0; start < rows.length; start += BATCH)
    left += await store.use((database) => erase(database, rows.slice(start, start + BATCH), true));
  if (rows.length > 0) await store.use((database) => database.forgetDeleted());
  return left;
}

/** Deletes those whose time is up. What has not been delivered stays in the queue. It gives how many. */
export async function purgeSubmissions(database: Database): Promise<number> {
  let count = 0;
  for (let isFull = true; isFull; ) {
    const rows = await findExpiredSubmissions(database, BATCH);
    if (rows.length > 0) await erase(database, rows, false);
    count += rows.length;
    isFull = rows.length === BATCH;
  }
  if (count > 0) await database.forgetDeleted();
  return count;
}

// The copies go first, so that a failure in between leaves the submission to be deleted again.
async function erase(database: Database, rows: readonly SubmissionRow[], withUndelivered: boolean): Promise<number> {
  const posts = rows.map(({ post }) => post);
  let left = 0;
  if (withUndelivered) {
    const open = (await deliveriesOfPosts(database, posts)).filter(({ state }) => state !== 'delivered');
    for (const delivery of open) if (!(await discardDelivery(database, delivery))) left += 1;
  }
  await deleteDelivered(database, posts);
  for (const batch of inBatches(rows)) {
    await deleteSubmissions(
      database,
      batch.map(({ id }) => id),
    );
    await new Promise(setImmediate);
  }
  return left;
}
