import type { Database } from './tables.ts';

/** One request's hold on an idempotency key. */
export interface KeyClaim {
  readonly id: string;
  readonly fingerprint: string;
  readonly owner: string;
  /** In milliseconds. */
  readonly lifetime: number;
}

export interface KeyRecord {
  readonly fingerprint: string;
  readonly owner: string;
  readonly result: string | null;
  readonly journal: string | null;
  /** Whether its owner has been silent for longer than a call can take. */
  readonly abandoned: boolean;
}

export async function findKey({ sql, now }: Database, id: string): Promise<KeyRecord | undefined> {
  const row = await sql
    .selectFrom('formsink_keys')
    .select(['fingerprint', 'owner', 'result', 'journal', 'lease_until', now().as('now')])
    .where('id', '=', id)
    .where('expires_at', '>', now())
    .executeTakeFirst();
  return row && { ...row, abandoned: row.lease_until < row.now };
}

/** Takes the key, with a result or with a lease for getting one. False if another request holds it. */
export async function writeKey(
  { sql, now }: Database,
  claim: KeyClaim,
  content: { readonly result: string } | { readonly lease: number },
): Promise<boolean> {
  const { id, fingerprint, owner, lifetime } = claim;
  const lease = 'lease' in content ? content.lease : 0;
  const row = {
    fingerprint,
    owner,
    result: 'result' in content ? content.result : null,
    journal: null,
    lease_until: now(lease),
    expires_at: now(lease + lifetime),
  };
  const written = await sql
    .insertInto('formsink_keys')
    .values({ id, ...row })
    .onConflict((conflict) =>
      conflict
        .column('id')
        .doUpdateSet(row)
        .where((held) =>
          held.or([held('formsink_keys.owner', '=', owner), held('formsink_keys.expires_at', '<=', now())]),
        ),
    )
    .returning('id')
    .execute();
  return written.length > 0;
}

/** Takes a key whose owner has gone silent, with that owner's journal. Undefined if another request was first. */
export function takeOverKey(
  { sql, now }: Database,
  { id, fingerprint, owner, lifetime }: KeyClaim,
  formerOwner: string,
  lease: number,
): Promise<{ journal: string | null } | undefined> {
  return sql
    .updateTable('formsink_keys')
    .set({ owner, fingerprint, lease_until: now(lease), expires_at: now(lease + lifetime) })
    .where('id', '=', id)
    .where('owner', '=', formerOwner)
    .where('result', 'is', null)
    .where('lease_until', '<', now())
    .returning('journal')
    .executeTakeFirst();
}

/** False if the key has been taken over. */
export async function writeJournal(
  { sql, now }: Database,
  { id, owner, lifetime }: KeyClaim,
  journal: string,
  lease: number,
): Promise<boolean> {
  const written = await sql
    .updateTable('formsink_keys')
    .set({ journal, lease_until: now(lease), expires_at: now(lease + lifetime) })
    .where('id', '=', id)
    .where('owner', '=', owner)
    .returning('id')
    .execute();
  return written.length > 0;
}

export async function releaseKey({ sql }: Database, id: string, owner: string): Promise<void> {
  await sql
    .deleteFrom('formsink_keys')
    .where('id', '=', id)
    .where('owner', '=', owner)
    .where('result', 'is', null)
    .execute();
}
