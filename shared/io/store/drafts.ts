import { keyId, sealedAgain } from '#shared/base/secret/encryption.ts';
import type { Keys } from '#shared/base/secret/keyring.ts';
import type { RoomTaken } from './room.ts';
import type { Database, Tables } from './tables.ts';

export type DraftRow = Tables['formsink_drafts'];

export const contextOfDraft = (id: string): string => `draft ${id}`;
export const contextOfDraftFile = (id: string, file: string): string => `draft file ${id} ${file}`;

/** Inside a transaction: no other can change this draft until it ends. */
export async function lockDraft(transaction: Database, id: string): Promise<DraftRow | undefined> {
  await transaction.lock(transaction.sql, `draft ${id}`);
  return findDraft(transaction, id);
}

export function findDraft({ sql, now }: Database, id: string): Promise<DraftRow | undefined> {
  return sql
    .selectFrom('formsink_drafts')
    .selectAll()
    .where('id', '=', id)
    .where('expires_at', '>', now())
    .executeTakeFirst();
}

/** The one that was changed last comes first. */
export function draftsOfOwner({ sql, now }: Database, owner: string, form: string): Promise<DraftRow[]> {
  return sql
    .selectFrom('formsink_drafts')
    .selectAll()
    .where('owner', '=', owner)
    .where('form', '=', form)
    .where('size', '>', 0)
    .where('expires_at', '>', now())
    .orderBy('expires_at', 'desc')
    .execute();
}

export async function writeDraft(
  { sql, now }: Database,
  row: Omit<DraftRow, 'expires_at'>,
  lifetime: number,
): Promise<void> {
  const values = { expires_at: now(lifetime), ...row };
  await sql
    .insertInto('formsink_drafts')
    .values(values)
    .onConflict((conflict) => conflict.column('id').doUpdateSet(values))
    .execute();
}

export async function deleteDraft({ sql }: Database, id: string): Promise<void> {
  await sql.deleteFrom('formsink_drafts').where('id', '=', id).execute();
}

/** What the open drafts take: all of them, or one client's. */
export async function roomTaken({ sql, now }: Database, client?: string): Promise<RoomTaken> {
  // A literal, so that the partial index is used.
  const open = sql
    .selectFrom('formsink_drafts')
    .where((where) => where('size', '>', where.lit(0)))
    .where('expires_at', '>', now());
  const { count = 0, size } =
    (await (client === undefined ? open : open.where('client', '=', client))
      .select(({ fn }) => [fn.countAll<number>().as('count'), fn.sum<number | null>('size').as('size')])
      .executeTakeFirst()) ?? {};
  return { count: Number(count), size: Number(size ?? 0) };
}

export async function addDraftFile({ sql }: Database, row: Tables['formsink_draft_files']): Promise<void> {
  await sql.insertInto('formsink_draft_files').values(row).execute();
}

export async function dropDraftFile({ sql }: Database, id: string, file: string): Promise<void> {
  await sql.deleteFrom('formsink_draft_files').where('id', '=', id).where('file', '=', file).execute();
}

export async function findDraftFile({ sql }: Database, id: string, file: string): Promise<string | undefined> {
  const files = sql.selectFrom('formsink_draft_files').select('sealed');
  return (await files.where('id', '=', id).where('file', '=', file).executeTakeFirst())?.sealed;
}

/** Seals what an older secret has sealed under the newest. It returns how many drafts and files. */
export async function resealDrafts({ sql }: Database, olderKey: string, keys: Keys): Promise<number> {
  const key_id = keyId(keys[0]);
  const drafts = await sql.selectFrom('formsink_drafts').select('id').where('key_id', '=', olderKey).execute();
  for (const { id } of drafts) {
    const old = await sql.selectFrom('formsink_drafts').select('sealed').where('id', '=', id).executeTakeFirst();
    const sealed = sealedAgain(old?.sealed ?? '', contextOfDraft(id), keys);
    // A change that came in between stands.
    if (old && sealed)
      await sql
        .updateTable('formsink_drafts')
        .set({ sealed, key_id })
        .where('id', '=', id)
        .where('sealed', '=', old.sealed)
        .execute();
    await new Promise(setImmediate);
  }
  const files = await sql
    .selectFrom('formsink_draft_files')
    .select(['id', 'file'])
    .where('key_id', '=', olderKey)
    .execute();
  for (const { id, file } of files) {
    const old = await sql
      .selectFrom('formsink_draft_files')
      .select('sealed')
      .where('id', '=', id)
      .where('file', '=', file)
      .executeTakeFirst();
    const sealed = sealedAgain(old?.sealed ?? '', contextOfDraftFile(id, file), keys);
    if (sealed)
      await sql
        .updateTable('formsink_draft_files')
        .set({ sealed, key_id })
        .where('id', '=', id)
        .where('file', '=', file)
        .execute();
    await new Promise(setImmediate);
  }
  return drafts.length + files.length;
}
