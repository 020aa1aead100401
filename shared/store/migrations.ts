import { sql } from 'kysely';
import type { Database } from './tables.ts';

const ADVISORY_LOCK = 0x666f726d; // "form"

/** Version n is the first n steps. A released step is never edited: add another. */
const STEPS: readonly (readonly string[])[] = [
  [
    'create table formsink_states (id text primary key, sealed text not null, size integer not null, expires_at bigint not null)',
    'create index formsink_states_by_expiry on formsink_states (expires_at, size)',
    'create table formsink_nonces (id text primary key, expires_at bigint not null)',
    'create index formsink_nonces_by_expiry on formsink_nonces (expires_at)',
  ],
];

export class StoreTooNewError extends Error {
  readonly code = 'STORE_WRITTEN_BY_NEWER_RELEASE';
}

/** Brings the schema up to date in one transaction, under a lock, so that neither a crash nor a second process splits it. */
export async function migrate(database: Database): Promise<void> {
  await database.sql.transaction().execute(async (transaction) => {
    if (database.engine === 'postgres') await sql`select pg_advisory_xact_lock(${ADVISORY_LOCK})`.execute(transaction);
    await sql`create table if not exists formsink_version (version integer not null)`.execute(transaction);
    const row = await transaction.selectFrom('formsink_version').select('version').executeTakeFirst();
    const version = row?.version ?? 0;
    if (version > STEPS.length) throw new StoreTooNewError('The store was written by a newer release of formsink.');
    if (version === STEPS.length) return;
    for (const statement of STEPS.slice(version).flat()) await sql.raw(statement).execute(transaction);
    await transaction.deleteFrom('formsink_version').execute();
    await transaction.insertInto('formsink_version').values({ version: STEPS.length }).execute();
  });
}
