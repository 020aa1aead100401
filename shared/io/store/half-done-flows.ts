import type { SelectQueryBuilder, UpdateObject } from 'kysely';
import type { Database, Tables } from './tables.ts';

const COLUMNS = ['id', 'form', 'fingerprint', 'posted', 'owner', 'journal', 'created_at'] as const;

/** The key of a flow that has written and not succeeded, and that nobody is at work on. */
export type HalfDoneRow = Pick<Tables['formsink_keys'], (typeof COLUMNS)[number]>;

export interface FlowFilter {
  readonly id?: string;
  readonly form?: string;
}

function halfDone({ sql, now }: Database): SelectQueryBuilder<Tables, 'formsink_keys', object> {
  return sql.selectFrom('formsink_keys').where('form', 'is not', null).where('lease_until', '<', now());
}

/** Newest first. */
export function listHalfDone(database: Database, { id, form }: FlowFilter, limit: number): Promise<HalfDoneRow[]> {
  let query = halfDone(database).select(COLUMNS);
  if (id !== undefined) query = query.where('id', '=', id);
  if (form !== undefined) query = query.where('form', '=', form);
  return query.orderBy('created_at', 'desc').limit(limit).execute();
}

export function countHalfDone(database: Database): Promise<{ form: string | null; count: number }[]> {
  return halfDone(database)
    .select(({ fn }) => ['form', fn.countAll<number>().as('count')])
    .groupBy('form')
    .execute();
}

/** Those that have stopped since they were last given. Of several callers, one gets each. */
export async function takeUnreported(database: Database, limit: number): Promise<HalfDoneRow[]> {
  const rows = await halfDone(database)
    .select(COLUMNS)
    .where((row) => row.or([row('reported_owner', 'is', null), row('reported_owner', '!=', row.ref('owner'))]))
    .limit(limit)
    .execute();
  const taken: HalfDoneRow[] = [];
  for (const row of rows) {
    const marked = await database.sql
      .updateTable('formsink_keys')
      .set({ reported_owner: row.owner })
      .where('id', '=', row.id)
      .where((key) => key.or([key('reported_owner', 'is', null), key('reported_owner', '!=', row.owner)]))
      .returning('id')
      .execute();
    if (marked.length > 0) taken.push(row);
  }
  return taken;
}

/** Leases it to a new owner. False if anyone has taken it up since `seen` was read. */
export function takeHalfDone(database: Database, seen: HalfDoneRow, owner: string, lease: number): Promise<boolean> {
  return changeIfUntouched(database, seen, { owner, lease_until: database.now(lease) });
}

/** It is no longer listed. Its key lives on for `lifetime`, so that a repeat still doubles nothing. */
export function dismissHalfDone(database: Database, seen: HalfDoneRow, lifetime: number): Promise<boolean> {
  return changeIfUntouched(database, seen, { form: null, expires_at: database.now(lifetime) });
}

async function changeIfUntouched(
  { sql, now }: Database,
  { id, owner, journal }: HalfDoneRow,
  change: UpdateObject<Tables, 'formsink_keys'>,
): Promise<boolean> {
  const changed = await sql
    .updateTable('formsink_keys')
    .set(change)
    .where('id', '=', id)
    .where('owner', '=', owner)
    .where('journal', '=', journal)
    .where('lease_until', '<', now())
    .returning('id')
    .execute();
  return changed.length > 0;
}
