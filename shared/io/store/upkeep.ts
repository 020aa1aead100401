import { keyId, sealedAgain } from '#shared/base/secret/encryption.ts';
import type { Keys } from '#shared/base/secret/keyring.ts';
import { resealDrafts } from './drafts.ts';
import { findPayload } from './payloads.ts';
import { findDelivery, inLine } from './queue.ts';
import { resealKeys } from './reseal-keys.ts';
import type { Database } from './tables.ts';

const BATCH = 500;

/** Deletes what has expired, and delivered submissions past their retention. Failed and uncertain ones stay. */
export async function purge({ sql, now }: Database, retention: number): Promise<void> {
  for (const table of [
    'formsink_drafts',
    'formsink_keys',
    'formsink_nonces',
    'formsink_rates',
    'formsink_registry',
    'formsink_states',
  ] as const) {
    await sql.deleteFrom(table).where('expires_at', '<', now()).execute();
  }
  // An expired key that was taken anew has lost its journal, but not its row.
  await sql
    .deleteFrom('formsink_file_pieces')
    .where(({ exists, selectFrom }) =>
      exists(
        selectFrom('formsink_keys')
          .select('formsink_keys.id')
          .whereRef('formsink_keys.id', '=', 'formsink_file_pieces.id')
          .where('journal', 'is', null),
      ),
    )
    .execute();
  const old = sql
    .selectFrom('formsink_deliveries')
    .select('seq')
    .where('state', '=', 'delivered')
    .where('settled_at', '<', now(-retention))
    .limit(BATCH);
  // In batches, so that no post waits long for the database.
  while (
    (await sql.deleteFrom('formsink_deliveries').where('seq', 'in', old).returning('seq').execute()).length === BATCH
  )
    await new Promise(setImmediate);
}

/** Seals the deliveries, drafts, registry entries and idempotency keys of older secrets under the newest, so that the older can be dropped. It returns how many. */
export async function reseal(database: Database, keys: Keys): Promise<number> {
  const [newest, ...older] = keys;
  let resealed = 0;
  for (const key of older) {
    resealed += await resealRegistry(database, keyId(key), keys);
    resealed += await resealDrafts(database, keyId(key), keys);
    const rows = await database.sql
      .selectFrom('formsink_deliveries')
      .select(['id', 'line'])
      .where('key_id', '=', keyId(key))
      .execute();
    for (const { id, line } of rows) {
      await inLine(database, line, async (transaction) => {
        const sealed = sealedAgain((await findPayload(transaction, id)) ?? '', `payload ${id}`, keys);
        const result = sealedAgain((await findDelivery(transaction, id))?.result ?? '', `result ${id}`, keys);
        if (sealed === undefined || result === undefined) return;
        await transaction.sql.updateTable('formsink_payloads').set({ sealed }).where('id', '=', id).execute();
        await transaction.sql
          .updateTable('formsink_deliveries')
          .set({ result, key_id: keyId(newest) })
          .where('id', '=', id)
          .execute();
        resealed += 1;
      });
      await new Promise(setImmediate);
    }
  }
  return resealed + (await resealKeys(database, keys));
}

async function resealRegistry({ sql }: Database, olderKey: string, keys: Keys): Promise<number> {
  const rows = await sql.selectFrom('formsink_registry').select('id').where('key_id', '=', olderKey).execute();
  for (const { id } of rows) {
    const { sealed = '', version = '' } =
      (await sql.selectFrom('formsink_registry').selectAll().where('id', '=', id).executeTakeFirst()) ?? {};
    const fresh = sealedAgain(sealed, `registry ${id}`, keys);
    if (fresh)
      await sql
        .updateTable('formsink_registry')
        .set({ sealed: fresh, key_id: keyId(keys[0]) })
        .where('id', '=', id)
        .where('version', '=', version)
        .execute();
    await new Promise(setImmediate);
  }
  return rows.length;
}
