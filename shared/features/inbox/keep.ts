import { giveWay } from '#shared/base/event-loop/slices.ts';
import { SinkError } from '#shared/base/result/errors.ts';
import { keyId } from '#shared/base/secret/encryption.ts';
import type { Keyring } from '#shared/base/secret/keyring.ts';
import { randomId } from '#shared/base/secret/random.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import type { Room } from '#shared/io/store/room.ts';
import type { Store } from '#shared/io/store/store.ts';
import type { SubmissionRow } from '#shared/io/store/submissions.ts';
import { addSubmission } from '#shared/io/store/submissions.ts';
import type { Database } from '#shared/io/store/tables.ts';
import type { OutboundRequest, Reply } from '#shared/io/target/request.ts';
import { COPIES_FOR_THE_STORE } from '#shared/sending/build/body-cost.ts';
import { describeReply } from '#shared/sending/extract/describe-reply.ts';
import type { AcceptedPost } from '../flow/accepted-post.ts';
import { PIECE_BYTES, piecesOf } from '../flow/pieces.ts';
import { uploadsOf } from '../form/labelled-answers.ts';
import { contentOfPost, encodeContent, textsOfContent } from './content.ts';
import { CONTENT_PART, nameOfPiece, REPLY_PART, sealPart } from './parts.ts';
import type { PostNames } from './post-names.ts';
import { termsOf } from './terms.ts';

/** What a row, its terms and its result take, besides the content. */
const OVERHEAD_BYTES = 1024;
const LONGEST_REPLY = 16 * 1024;

export interface InboxNeeds {
  readonly store: Store;
  readonly keyring: Keyring;
  readonly inboxRoom: Room;
}

/** A post that is ready to be stored. */
export interface NewSubmission {
  readonly form: string;
  readonly lifetime: number;
  readonly content: Buffer;
  readonly terms: string | null;
  readonly files: readonly Buffer[];
}

/** Before the transaction, since it may wait for memory. */
export async function prepareSubmission(
  accepted: AcceptedPost,
  lifetime: number,
  { keyring }: InboxNeeds,
  { user, memory }: Visitor,
): Promise<NewSubmission> {
  const kept = contentOfPost(accepted, user);
  const content = encodeContent(kept);
  const files = uploadsOf(accepted.scope).map(({ bytes }) => bytes);
  await memory?.reserve(
    Math.max(content.length, ...files.map(({ length }) => Math.min(length, PIECE_BYTES))) * COPIES_FOR_THE_STORE,
  );
  return {
    form: accepted.scope.form.name,
    lifetime,
    content,
    files,
    terms: termsOf(textsOfContent(kept), keyring.keys('store')),
  };
}

/** Inside a transaction, after `lockPost`. It throws if there is no room. */
export async function storeSubmission(
  transaction: Database,
  { post, posted }: PostNames,
  { form, lifetime, content, terms, files }: NewSubmission,
  needs: InboxNeeds,
): Promise<void> {
  const id = randomId();
  const keys = needs.keyring.keys('store');
  const size = files.reduce((sum, { length }) => sum + length, content.length + OVERHEAD_BYTES);
  // It never makes room by dropping an older submission.
  if (!(await needs.inboxRoom.take(transaction, size)))
    throw new SinkError('overloaded', 'There is no room to keep more submissions (limits.inbox). Try again later.', {
      reason: 'limits.inbox',
      retryAfterSeconds: 60,
    });
  const row = {
    id,
    post,
    posted,
    form,
    outcome: 'uncertain',
    if_undelivered: null,
    resends: 0,
    size,
    key_id: keyId(keys[0]),
    terms,
  } as const;
  await addSubmission(transaction, row, lifetime);
  await sealPart(transaction, id, CONTENT_PART, content, keys);
  for (const [number, bytes] of files.entries())
    for (const [index, piece] of piecesOf(bytes).entries()) {
      await sealPart(transaction, id, nameOfPiece(number, index), piece, keys);
      await giveWay();
    }
}

/** The start of a reply, as it is kept. */
export function keptReply(reply: Reply, request: OutboundRequest): string {
  const text = describeReply(reply, request);
  return text.length > LONGEST_REPLY ? `${text.slice(0, LONGEST_REPLY)}\n(The rest was not kept.)` : text;
}

/** Inside a transaction, after `lockPost`. */
export function storeReply(
  transaction: Database,
  { id }: SubmissionRow,
  reply: string,
  { keyring }: InboxNeeds,
): Promise<void> {
  return sealPart(transaction, id, REPLY_PART, Buffer.from(reply), keyring.keys('store'));
}
