import type { Result } from '#shared/base/result/result.ts';
import { decrypt, encrypt } from '#shared/base/secret/encryption.ts';
import type { Keys } from '#shared/base/secret/keyring.ts';
import type { SubmissionRow } from '#shared/io/store/submissions.ts';
import { findParts, writePart } from '#shared/io/store/submissions.ts';
import type { Database } from '#shared/io/store/tables.ts';

export const CONTENT_PART = 'content';
export const RESULT_PART = 'result';
export const REPLY_PART = 'reply';

export function nameOfPiece(file: number, index: number): string {
  return `file ${file} ${index}`;
}

const contextOf = (id: string, name: string): string => `submission ${id} ${name}`;

export function sealPart(database: Database, id: string, name: string, plain: Buffer, keys: Keys): Promise<void> {
  return writePart(database, { id, name, sealed: encrypt(plain, contextOf(id, name), keys) });
}

/** By submission, without those that lack the part, or that no secret opens. */
export async function openParts(
  database: Database,
  ids: readonly string[],
  name: string,
  keys: Keys,
): Promise<Map<string, Buffer>> {
  const parts = new Map<string, Buffer>();
  for (const [id, sealed] of await findParts(database, ids, name)) {
    const plain = decrypt(sealed, contextOf(id, name), keys);
    if (plain) parts.set(id, plain);
  }
  return parts;
}

export async function openPart(database: Database, id: string, name: string, keys: Keys): Promise<Buffer | undefined> {
  return (await openParts(database, [id], name, keys)).get(id);
}

/** What the visitor was told. The seal is authenticated, so it is a result that we wrote. */
export async function resultOfSubmission(database: Database, id: string, keys: Keys): Promise<Result | undefined> {
  const plain = await openPart(database, id, RESULT_PART, keys);
  return plain && JSON.parse(plain.toString());
}

const BATCH_BYTES = 4 * 1024 * 1024;

/** In groups that are small enough to be opened together. */
export function* inBatches(rows: readonly SubmissionRow[]): Generator<SubmissionRow[]> {
  let batch: SubmissionRow[] = [];
  let size = 0;
  for (const row of rows) {
    if (batch.length > 0 && size + row.size > BATCH_BYTES) {
      yield batch;
      [batch, size] = [[], 0];
    }
    batch.push(row);
    size += row.size;
  }
  if (batch.length > 0) yield batch;
}
