import { giveWay } from '#shared/base/event-loop/slices.ts';
import { SinkError } from '#shared/base/result/errors.ts';
import type { Result } from '#shared/base/result/result.ts';
import { deliveriesOfPosts } from '#shared/io/store/posts.ts';
import type { DeliveryRow } from '#shared/io/store/queue.ts';
import type { SubmissionQuery, SubmissionRow } from '#shared/io/store/submissions.ts';
import { findSubmission, listSubmissions } from '#shared/io/store/submissions.ts';
import { countOfPieces } from '../flow/pieces.ts';
import type { SubmissionContent } from './content.ts';
import { decodeContent, textsOfContent } from './content.ts';
import type { InboxNeeds } from './keep.ts';
import { CONTENT_PART, inBatches, nameOfPiece, openPart, openParts, REPLY_PART, resultOfSubmission } from './parts.ts';
import { hasAddress, hasWords, termsToFind } from './terms.ts';

const PAGE = 200;

export interface SubmissionFilter extends Omit<SubmissionQuery, 'terms'> {
  /** Whole words, all of which must stand in it. */
  readonly search?: string;
  /** An e-mail address that stands in it. */
  readonly address?: string;
}

export interface KeptSubmission {
  readonly row: SubmissionRow;
  /** Undefined if none of the secrets opens it. */
  readonly content?: SubmissionContent;
}

export interface SubmissionDetails extends KeptSubmission {
  /** What the visitor was told, or the operator who sent it again. Undefined if no outcome was recorded. */
  readonly result?: Result;
  /** The target's last reply, as text. */
  readonly reply?: string;
  /** Its queued writes and its mails, until they are purged. */
  readonly deliveries: readonly DeliveryRow[];
}

/** Newest first. It holds one small batch at a time, and gives way to other work between two. */
export async function* eachSubmission(
  filter: SubmissionFilter,
  { store, keyring }: InboxNeeds,
): AsyncGenerator<KeptSubmission> {
  if (!store.exists()) return;
  const { search = '', address = '', ...query } = filter;
  const keys = keyring.keys('store');
  const sought = `${address} ${search}`.trim();
  const terms = sought === '' ? undefined : termsToFind(sought, keys);
  const matches = (content: SubmissionContent | undefined): boolean => {
    if (sought === '' || content === undefined) return sought === '';
    const texts = textsOfContent(content);
    return (search.trim() === '' || hasWords(texts, search)) && (address.trim() === '' || hasAddress(texts, address));
  };
  for (let { before } = query; ; ) {
    const rows: SubmissionRow[] = await store.use((database) =>
      listSubmissions(database, { ...query, before, terms }, PAGE),
    );
    for (const batch of inBatches(rows)) {
      const ids = batch.map(({ id }) => id);
      const parts = await store.use((database) => openParts(database, ids, CONTENT_PART, keys));
      for (const row of batch) {
        const plain = parts.get(row.id);
        const content = plain && decodeContent(plain);
        if (matches(content)) yield { row, content };
      }
      await giveWay();
    }
    if (rows.length < PAGE) return;
    before = rows.at(-1)?.seq;
  }
}

export function lookUpSubmission(id: string, { store, keyring }: InboxNeeds): Promise<SubmissionDetails | undefined> {
  return store.useIfExists(async (database) => {
    const row = await findSubmission(database, id);
    if (row === undefined) return undefined;
    const keys = keyring.keys('store');
    const content = await openPart(database, id, CONTENT_PART, keys);
    return {
      row,
      content: content && decodeContent(content),
      result: await resultOfSubmission(database, id, keys),
      reply: (await openPart(database, id, REPLY_PART, keys))?.toString(),
      deliveries: await deliveriesOfPosts(database, [row.post]),
    };
  });
}

/** The bytes of the file that has this number in the content's `files`. It throws if a piece is gone. */
export async function* piecesOfFile(
  { row, content }: KeptSubmission,
  number: number,
  { store, keyring }: InboxNeeds,
): AsyncGenerator<Buffer> {
  for (let index = 0; index < countOfPieces(content?.files[number]?.size ?? 0); index += 1) {
    const piece = await store.use((database) =>
      openPart(database, row.id, nameOfPiece(number, index), keyring.keys('store')),
    );
    if (piece === undefined)
      throw new SinkError('not_found', 'The file has been deleted, or none of the secrets opens it.');
    yield piece;
    await giveWay();
  }
}
