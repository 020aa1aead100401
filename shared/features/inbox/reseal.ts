import { giveWay } from '#shared/base/event-loop/slices.ts';
import { keyId } from '#shared/base/secret/encryption.ts';
import type { Keys } from '#shared/base/secret/keyring.ts';
import { lockPost } from '#shared/io/store/posts.ts';
import type { SubmissionRow } from '#shared/io/store/submissions.ts';
import { changeSubmission, findSealedWith, namesOfParts } from '#shared/io/store/submissions.ts';
import type { Database } from '#shared/io/store/tables.ts';
import type { SubmissionContent } from './content.ts';
import { decodeContent, textsOfContent } from './content.ts';
import type { InboxNeeds } from './keep.ts';
import { CONTENT_PART, inBatches, openPart, sealPart } from './parts.ts';
import { termsOf } from './terms.ts';

const PAGE = 100;

/** Seals the submissions of older secrets under the newest, and makes their terms anew. It gives how many. */
export async function resealSubmissions({ store, keyring }: InboxNeeds): Promise<number> {
  const keys = keyring.keys('store');
  const older = keys.slice(1).map(keyId);
  let count = 0;
  for (let after = older.length > 0 ? 0 : undefined; after !== undefined; ) {
    const from: number = after;
    const rows = await store.use((database) => findSealedWith(database, older, from, PAGE));
    for (const batch of inBatches(rows)) {
      await store.transact(async (transaction) => {
        for (const row of batch) if (await resealSubmission(transaction, row, keys)) count += 1;
      });
      await new Promise(setImmediate);
    }
    after = rows[PAGE - 1]?.seq;
  }
  return count;
}

async function resealSubmission(transaction: Database, { id, post }: SubmissionRow, keys: Keys): Promise<boolean> {
  await lockPost(transaction, post);
  let content: SubmissionContent | undefined;
  for (const name of await namesOfParts(transaction, id)) {
    const plain = await openPart(transaction, id, name, keys);
    if (plain) await sealPart(transaction, id, name, plain, keys);
    if (plain && name === CONTENT_PART) content = decodeContent(plain);
    await giveWay();
  }
  if (content)
    await changeSubmission(transaction, id, { key_id: keyId(keys[0]), terms: termsOf(textsOfContent(content), keys) });
  return content !== undefined;
}
