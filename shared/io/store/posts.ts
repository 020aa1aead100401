import type { Selectable } from 'kysely';
import { deleteEntry } from './registry.ts';
import type { Database, SubmissionOutcome, Tables } from './tables.ts';
import { MAIL_TARGET } from './tables.ts';

// What ties a post's submission, its queued writes and its mails together.

type Delivery = Selectable<Tables['formsink_deliveries']>;

/** Inside a transaction, and after any lock on a line: nothing else changes what belongs to this post until it ends. */
export function lockPost({ sql, lock }: Database, post: string): Promise<unknown> {
  return lock(sql, `post ${post}`);
}

/** Their queued writes and their mails, oldest first. */
export function deliveriesOfPosts({ sql }: Database, posts: readonly string[]): Promise<Delivery[]> {
  return sql.selectFrom('formsink_deliveries').selectAll().where('post', 'in', posts).orderBy('seq').execute();
}

export async function writesOfPost(database: Database, post: string): Promise<Delivery[]> {
  return (await deliveriesOfPosts(database, [post])).filter(({ target }) => target !== MAIL_TARGET);
}

/** Names the entry of the registry that holds a receipt until its post has been delivered. */
export function idOfWaitingReceipt(post: string): string {
  return `receipt ${post}`;
}

/** After `lockPost`: gives a submission that was queued the outcome of its writes. */
export async function followQueue(transaction: Database, post: string): Promise<void> {
  const states = (await writesOfPost(transaction, post)).map(({ state }) => state);
  let outcome: SubmissionOutcome = states.includes('pending') ? 'queued' : 'success';
  if (states.includes('failed')) outcome = 'failed';
  if (states.includes('uncertain')) outcome = 'uncertain';
  await transaction.sql
    .updateTable('formsink_submissions')
    .set((row) => ({ outcome: outcome === 'failed' ? row.ref('if_undelivered').$notNull() : outcome }))
    .where('post', '=', post)
    .where('if_undelivered', 'is not', null)
    .execute();
}

/** After `lockPost`, when an operator has discarded a write that was not delivered. */
export async function leaveQueue(transaction: Database, post: string, mayHaveArrived: boolean): Promise<void> {
  await deleteEntry(transaction, idOfWaitingReceipt(post));
  await transaction.sql
    .updateTable('formsink_submissions')
    .set((row) => ({
      outcome: mayHaveArrived ? 'uncertain' : row.ref('if_undelivered').$notNull(),
      if_undelivered: null,
    }))
    .where('post', '=', post)
    .where('if_undelivered', 'is not', null)
    .execute();
}

/** Whether an attempt at it has ended without a clear answer. */
export function hadUnknownOutcome({ attempts }: Delivery): boolean {
  return attempts.includes('"outcome":"unknown"');
}

/** Frees the names of a post for a later one. */
export async function renamePost({ sql }: Database, post: string, name: string): Promise<void> {
  await sql.updateTable('formsink_submissions').set({ post: name, posted: null }).where('post', '=', post).execute();
  await sql.updateTable('formsink_deliveries').set({ post: name }).where('post', '=', post).execute();
}

export async function deleteDelivered({ sql }: Database, posts: readonly string[]): Promise<void> {
  await sql.deleteFrom('formsink_deliveries').where('post', 'in', posts).where('state', '=', 'delivered').execute();
}
