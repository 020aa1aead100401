import { keyId, sealedAgain } from '#shared/base/secret/encryption.ts';
import type { Keys } from '#shared/base/secret/keyring.ts';
import { contextOfPiece, findPiece } from './file-pieces.ts';
import type { Database } from './tables.ts';

/** So many share a commit. There can be a key for every post of the last days. */
const BATCH = 100;

/** Seals the results, journals and files of idempotency keys under the newest secret. It returns how many keys. */
export async function resealKeys(database: Database, keys: Keys): Promise<number> {
  const older = keys.slice(1).map(keyId);
  if (older.length === 0) return 0;
  await resealPieces(database, older, keys);
  const { sql, now } = database;
  let resealed = 0;
  for (let last: string | undefined = ''; last !== undefined; ) {
    const rows: { id: string }[] = await sql
      .selectFrom('formsink_keys')
      .select('id')
      .where('id', '>', last)
      .where((key) => key.or([key('key_id', 'is', null), key('key_id', 'in', older)]))
      .where('lease_until', '<=', now())
      .orderBy('id')
      .limit(BATCH)
      .execute();
    await sql.transaction().execute(async (transaction) => {
      for (const { id } of rows) if (await resealKey({ ...database, sql: transaction }, id, keys)) resealed += 1;
    });
    last = rows[BATCH - 1]?.id;
    await new Promise(setImmediate);
  }
  return resealed;
}

/** False if no secret opens it, or a request has written it meanwhile. */
async function resealKey({ sql }: Database, id: string, keys: Keys): Promise<boolean> {
  const row = await sql
    .selectFrom('formsink_keys')
    .select(['result', 'journal'])
    .where('id', '=', id)
    .executeTakeFirst();
  if (row === undefined) return false;
  const result = row.result && sealedAgain(row.result, `result ${id}`, keys);
  const journal = row.journal && sealedAgain(row.journal, `journal ${id}`, keys);
  if (!result && !journal) return false;
  const changed = await sql
    .updateTable('formsink_keys')
    .set({ result: result ?? row.result, journal: journal ?? row.journal, key_id: keyId(keys[0]) })
    .where('id', '=', id)
    .where('result', row.result === null ? 'is' : '=', row.result)
    .where('journal', row.journal === null ? 'is' : '=', row.journal)
    .returning('id')
    .execute();
  return changed.length > 0;
}

async function resealPieces(database: Database, older: readonly string[], keys: Keys): Promise<void> {
  const { sql } = database;
  const rows = await sql
    .selectFrom('formsink_file_pieces')
    .select(['id', 'position'])
    .where('key_id', 'in', older)
    .execute();
  for (const { id, position } of rows) {
    const before = (await findPiece(database, id, position)) ?? '';
    const sealed = sealedAgain(before, contextOfPiece(id, position), keys);
    if (sealed)
      await sql
        .updateTable('formsink_file_pieces')
        .set({ sealed, key_id: keyId(keys[0]) })
        .where('id', '=', id)
        .where('position', '=', position)
        .where('sealed', '=', before)
        .execute();
    await new Promise(setImmediate);
  }
}
