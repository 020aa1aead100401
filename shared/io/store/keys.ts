import type { Database } from './tables.ts';

const NEVER = Number.MAX_SAFE_INTEGER;

/** One request's hold on an idempotency key. */
export interface KeyClaim {
  readonly id: string;
  readonly fingerprint: string;
  /** For a named form: a digest of the post as it came. */
  readonly posted?: string;
  readonly owner: string;
  /** A silent owner, whose place it may take. */
  readonly replaces?: string;
  /** Names the key that it seals with. */
  readonly keyId?: string;
  /** In milliseconds. */
  readonly lifetime: number;
}

export interface KeyRecord {
  readonly fingerprint: string;
  readonly posted: string | null;
  readonly owner: string;
  readonly result: string | null;
  readonly journal: string | null;
  /** Whether its owner has been silent for longer than a call can take. */
  readonly abandoned: boolean;
  /** The milliseconds since its lease ended. */
  readonly idle: number;
}

export async function findKey({ sql, now }: Database, id: string): Promise<KeyRecord | undefined> {
  const row = await sql
    .selectFrom('formsink_keys')
    .select(['fingerprint', 'posted', 'owner', 'result', 'journal', 'lease_until', now().as('now')])
    .where('id', '=', id)
    .where('expires_at', '>', now())
    .executeTakeFirst();
  return row && { ...row, abandoned: row.lease_until < row.now, idle: row.now - row.lease_until };
}

/** Takes the key, with a result or with a lease for getting one. False if another request holds it. */
export async function writeKey(
  { sql, now }: Database,
  claim: KeyClaim,
  content: { readonly result: string } | { readonly lease: number; readonly journal?: string },
): Promise<boolean> {
  const { id, fingerprint, posted = null, owner, replaces = owner, keyId = null, lifetime } = claim;
  const lease = 'lease' in content ? content.lease : 0;
  const row = {
    fingerprint,
    owner,
    result: 'result' in content ? content.result : null,
    journal: ('lease' in content && content.journal) || null,
    posted,
    form: null,
    key_id: keyId,
    created_at: now(),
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
          held.or([
            held('formsink_keys.owner', '=', owner),
            held.and([held('formsink_keys.owner', '=', replaces), held('formsink_keys.result', 'is', null)]),
            held('formsink_keys.expires_at', '<=', now()),
          ]),
        ),
    )
    .returning('id')
    .execute();
  return written.length > 0;
}

/** Takes a key whose owner has gone silent, with that owner's journal. Undefined if another request was first. */
export function takeOverKey(
  { sql, now }: Database,
  { id, fingerprint, posted, owner, lifetime }: KeyClaim,
  formerOwner: string,
  lease: number,
): Promise<{ journal: string | null } | undefined> {
  return sql
    .updateTable('formsink_keys')
    .set((row) => ({
      owner,
      fingerprint,
      posted,
      lease_until: now(lease),
      expires_at: row
        .case()
        .when('form', 'is', null)
        .then(now(lease + lifetime))
        .else(row.ref('expires_at'))
        .end(),
    }))
    .where('id', '=', id)
    .where('owner', '=', formerOwner)
    .where('result', 'is', null)
    .where('lease_until', '<', now())
    .returning('journal')
    .executeTakeFirst();
}

/** What a flow has done so far. */
export interface JournalRecord {
  readonly journal: string;
  /** The flow's name, if a write of it stands or may stand. */
  readonly form: string | null;
  /** For a flow that has ended half done. */
  readonly result?: string;
}

/** False if the key has been taken over. */
export async function writeJournal(
  { sql, now }: Database,
  { id, owner, lifetime }: KeyClaim,
  record: JournalRecord,
  lease: number,
): Promise<boolean> {
  const written = await sql
    .updateTable('formsink_keys')
    // A result that stays may be of another secret than the journal.
    .set({
      ...record,
      key_id: null,
      lease_until: now(lease),
      expires_at: record.form === null ? now(lease + lifetime) : NEVER,
    })
    .where('id', '=', id)
    .where('owner', '=', owner)
    .returning('id')
    .execute();
  return written.length > 0;
}

/** Gives the journal as it stands, once any transaction that is writing it has ended. A lease below 0 is over at once. */
export function setLease(
  { sql, now }: Database,
  { id, owner }: KeyClaim,
  lease: number,
): Promise<{ journal: string | null } | undefined> {
  return sql
    .updateTable('formsink_keys')
    .set({ lease_until: now(lease) })
    .where('id', '=', id)
    .where('owner', '=', owner)
    .returning('journal')
    .executeTakeFirst();
}

/** A result stays, since a commit that seemed to fail may have written it. Only that of a half-done flow can be taken back. */
export async function releaseKey({ sql }: Database, { id, owner }: KeyClaim): Promise<void> {
  await sql
    .deleteFrom('formsink_keys')
    .where('id', '=', id)
    .where('owner', '=', owner)
    .where((key) => key.or([key('result', 'is', null), key('journal', 'is not', null)]))
    .execute();
}
