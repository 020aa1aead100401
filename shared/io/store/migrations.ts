import { sql } from 'kysely';
import type { Database } from './tables.ts';

/** Version n is the first n steps. A released step is never edited: add another. */
function steps({ engine }: Database): readonly (readonly string[])[] {
  const serial =
    engine === 'postgres' ? 'bigint generated always as identity primary key' : 'integer primary key autoincrement';
  return [
    [
      'create table formsink_states (id text primary key, sealed text not null, size integer not null, expires_at bigint not null)',
      'create index formsink_states_by_expiry on formsink_states (expires_at, size)',
      'create table formsink_nonces (id text primary key, expires_at bigint not null)',
      'create index formsink_nonces_by_expiry on formsink_nonces (expires_at)',
      // Counts that a crash may lose need not wait for the disk.
      `create ${engine === 'postgres' ? 'unlogged' : ''} table formsink_rates (client text primary key, count integer not null, expires_at bigint not null)`,
      `create table formsink_keys (id text primary key, fingerprint text not null, owner text not null,
        lease_until bigint not null, result text, journal text, expires_at bigint not null)`,
      'create index formsink_keys_by_expiry on formsink_keys (expires_at)',
      `create table formsink_registry (id text primary key, sealed text not null, key_id text not null,
        version text not null, expires_at bigint not null)`,
      'create index formsink_registry_by_expiry on formsink_registry (expires_at)',
      `create table formsink_deliveries (seq ${serial}, id text not null unique, target text not null, form text,
        method text not null, line text not null, state text not null, due_at bigint, tries integer not null, lease text,
        lease_until bigint, attempts text not null, key_id text not null, result text not null, created_at bigint not null,
        settled_at bigint)`,
      'create index formsink_deliveries_due on formsink_deliveries (target, due_at) where due_at is not null',
      'create index formsink_deliveries_leased on formsink_deliveries (lease_until) where lease_until is not null',
      'create index formsink_deliveries_by_line on formsink_deliveries (line, state, seq)',
      'create index formsink_deliveries_by_state on formsink_deliveries (state, settled_at)',
      'create table formsink_payloads (id text primary key references formsink_deliveries (id) on delete cascade, sealed text not null)',
    ],
    [
      'alter table formsink_keys add column posted text',
      'alter table formsink_keys add column form text',
      'alter table formsink_keys add column created_at bigint',
      'alter table formsink_keys add column reported_owner text',
      'alter table formsink_keys add column key_id text',
      'create index formsink_keys_of_flows on formsink_keys (form, lease_until) where form is not null',
      `create table formsink_file_pieces (id text not null references formsink_keys (id) on delete cascade,
        position integer not null, key_id text not null, sealed text not null, primary key (id, position))`,
    ],
    [
      `create table formsink_drafts (id text primary key, form text not null, owner text, client text not null,
        size bigint not null, key_id text not null, sealed text not null, expires_at bigint not null)`,
      'create index formsink_drafts_by_expiry on formsink_drafts (expires_at)',
      'create index formsink_drafts_open on formsink_drafts (client, expires_at, size) where size > 0',
      'create index formsink_drafts_by_owner on formsink_drafts (owner, form) where owner is not null',
      `create table formsink_draft_files (id text not null references formsink_drafts (id) on delete cascade,
        file text not null, key_id text not null, sealed text not null, primary key (id, file))`,
    ],
    [
      'alter table formsink_deliveries add column post text',
      'create index formsink_deliveries_by_post on formsink_deliveries (post) where post is not null',
      `create table formsink_submissions (seq ${serial}, id text not null unique, post text not null unique,
        posted text unique, form text not null, outcome text not null, if_undelivered text, resends integer not null, size bigint not null,
        key_id text not null, created_at bigint not null, expires_at bigint not null, terms text)`,
      'create index formsink_submissions_by_form on formsink_submissions (form, seq)',
      'create index formsink_submissions_by_outcome on formsink_submissions (outcome, seq)',
      'create index formsink_submissions_by_expiry on formsink_submissions (expires_at, size)',
      `create table formsink_submission_parts (id text not null references formsink_submissions (id) on delete cascade,
        name text not null, sealed text not null, primary key (id, name))`,
    ],
  ];
}

/** Brings the schema up to date in one transaction, under a lock, so that neither a crash nor a second process splits it. */
export async function migrate(database: Database): Promise<void> {
  const all = steps(database);
  await database.sql.transaction().execute(async (transaction) => {
    await database.lock(transaction, 'migration');
    await sql`create table if not exists formsink_version (version integer not null)`.execute(transaction);
    const row = await transaction.selectFrom('formsink_version').select('version').executeTakeFirst();
    const version = row?.version ?? 0;
    if (version > all.length)
      throw Object.assign(new Error('The store is newer than this release.'), { code: 'WRITTEN_BY_A_NEWER_RELEASE' });
    if (version === all.length) return;
    for (const statement of all.slice(version).flat()) await sql.raw(statement).execute(transaction);
    await transaction.deleteFrom('formsink_version').execute();
    await transaction.insertInto('formsink_version').values({ version: all.length }).execute();
  });
}
