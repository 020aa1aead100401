import { UNCOUNTED_BYTES } from '#shared/base/memory/budget.ts';
import { batched } from './batches.ts';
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

export const findKey = batched({
  async run({ sql, now }: Database, ids: readonly string[]): Promise<(id: string) => KeyRecord | undefined> {
    const rows = await sql
      .selectFrom('formsink_keys')
      .select(['id', 'fingerprint', 'posted', 'owner', 'result', 'journal', 'lease_until', now().as('now')])
      .where('id', 'in', ids)
      .where('expires_at', '>', now())
      .execute();
    return (id) => {
      const row = rows.find((each) => each.id === id);
      return row && { abandoned: row.lease_until < row.now, idle: row.now - row.lease_until, ...row };
    };
  },
});

type KeyContent = { readonly result: string } | { readonly lease: number; readonly journal?: string };

interface KeyWrite {
  readonly claim: KeyClaim;
  readonly content: KeyContent;
}

/** Takes the key, with a result or with a lease for getting one. False if another request holds it. */
export async function writeKey(database: Database, claim: KeyClaim, content: KeyContent): Promise<boolean> {
  const write = { claim, content };
  const size = ('result' in content ? content.result : content.journal)?.length ?? 0;
  if (claim.replaces === undefined && size <= UNCOUNTED_BYTES) return writeWithOthers(database, write);
  return (await writeKeys(database, [write], claim.replaces))(write);
}

const writeWithOthers = batched({ run: writeKeys, nameOf: ({ claim }: KeyWrite) => claim.id });

async function writeKeys(
  database: Database,
  writes: readonly KeyWrite[],
  replaces: string = '',
): Promise<(write: KeyWrite) => boolean> {
  // In one order, so that two replicas with the same keys do not wait for each other.
  const sorted = writes.toSorted((one, other) => (one.claim.id < other.claim.id ? -1 : 1));
  const rows = sorted.map(({ claim: { id, fingerprint, owner, posted = null, keyId = null, lifetime }, content }) => {
    const [result, journal, lease] =
      'result' in content ? [content.result, null, 0] : [null, content.journal ?? null, Math.round(content.lease)];
    return [id, fingerprint, owner, result, journal, posted, keyId, lease, lease + lifetime];
  });
  const now = database.now();
  const { numAffectedRows } = await database.raw`
    insert into formsink_keys (id, fingerprint, owner, result, journal, posted, key_id, created_at, lease_until, expires_at)
    select column1, column2, column3, column4, column5, column6, column7,
      ${now}, ${now} + cast(column8 as bigint), ${now} + cast(column9 as bigint)
    from ${database.tableOf(rows)} as given where true
    on conflict (id) do update set fingerprint = excluded.fingerprint, owner = excluded.owner, result = excluded.result,
      journal = excluded.journal, posted = excluded.posted, form = null, key_id = excluded.key_id,
      created_at = excluded.created_at, lease_until = excluded.lease_until, expires_at = excluded.expires_at
    where formsink_keys.owner = excluded.owner
      or (formsink_keys.owner = ${replaces} and formsink_keys.result is null)
      or formsink_keys.expires_at <= ${now}`.execute(database.sql);
  // Most often all keys were free, and `returning` would add a quarter to SQLite's work.
  if (Number(numAffectedRows) === writes.length) return () => true;
  const held = await database.sql
    .selectFrom('formsink_keys')
    .select(['id', 'owner'])
    .where(
      'id',
      'in',
      writes.map(({ claim }) => claim.id),
    )
    .execute();
  return ({ claim }) => held.some(({ id, owner }) => id === claim.id && owner === claim.owner);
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
