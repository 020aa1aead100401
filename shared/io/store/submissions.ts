import type { Insertable, Selectable, Updateable } from 'kysely';
import type { RoomTaken } from './room.ts';
import type { Database, SubmissionOutcome, Tables } from './tables.ts';

type Row = Tables['formsink_submissions'];
export type SubmissionRow = Omit<Selectable<Row>, 'terms' | 'posted'>;

export interface SubmissionQuery {
  readonly form?: string;
  readonly outcome?: SubmissionOutcome;
  /** In milliseconds since 1970. `since` is inside the range, and `until` outside. */
  readonly since?: number;
  readonly until?: number;
  /** Only those that came before the one with this `seq`. */
  readonly before?: number;
  /** For each key, the terms that one made with it must have. */
  readonly terms?: ReadonlyMap<string, readonly string[]>;
}

const COLUMNS = [
  'seq',
  'id',
  'post',
  'form',
  'outcome',
  'if_undelivered',
  'resends',
  'size',
  'key_id',
  'created_at',
  'expires_at',
] as const;

export async function addSubmission(
  { sql, now }: Database,
  row: Omit<Insertable<Row>, 'created_at' | 'expires_at'>,
  lifetime: number,
): Promise<void> {
  await sql
    .insertInto('formsink_submissions')
    .values({ created_at: now(), expires_at: now(lifetime), ...row })
    .execute();
}

export function findSubmission({ sql, now }: Database, id: string): Promise<SubmissionRow | undefined> {
  return sql
    .selectFrom('formsink_submissions')
    .select(COLUMNS)
    .where('id', '=', id)
    .where('expires_at', '>', now())
    .executeTakeFirst();
}

/** By either of its names, and also one that has expired and is not yet deleted. `age` is in milliseconds. */
export function findSubmissionOfPost(
  { sql, now }: Database,
  post: string,
  posted: string = '',
): Promise<(SubmissionRow & { age: number }) | undefined> {
  return sql
    .selectFrom('formsink_submissions')
    .select(COLUMNS)
    .select((row) => row(now(), '-', row.ref('created_at')).as('age'))
    .where((row) => row('post', '=', post).or('posted', '=', posted))
    .orderBy((row) => row('post', '=', post), 'desc')
    .executeTakeFirst();
}

/** Newest first. */
export function listSubmissions(
  { engine, sql, now }: Database,
  { form, outcome, since, until, before, terms }: SubmissionQuery,
  limit: number,
): Promise<SubmissionRow[]> {
  // As a sum, so that no database goes through the index by expiry, and then sorts all rows.
  let query = sql
    .selectFrom('formsink_submissions')
    .select(COLUMNS)
    .where((row) => row(row('expires_at', '+', row.lit(0)), '>', now()));
  if (form !== undefined) query = query.where('form', '=', form);
  if (outcome !== undefined) query = query.where('outcome', '=', outcome);
  if (since !== undefined) query = query.where('created_at', '>=', since);
  if (until !== undefined) query = query.where('created_at', '<', until);
  if (before !== undefined) query = query.where('seq', '<', before);
  if (terms !== undefined)
    query = query.where((row) => {
      const has = (term: string) =>
        row(row.fn(engine === 'postgres' ? 'strpos' : 'instr', ['terms', row.val(term)]), '>', 0);
      const underKeys = Array.from(terms, ([key, own]) => row.and([row('key_id', '=', key), ...own.map(has)]));
      return row.or([row('terms', 'is', null), ...underKeys]);
    });
  return query.orderBy('seq', 'desc').limit(limit).execute();
}

export function findExpiredSubmissions({ sql, now }: Database, limit: number): Promise<SubmissionRow[]> {
  return sql.selectFrom('formsink_submissions').select(COLUMNS).where('expires_at', '<=', now()).limit(limit).execute();
}

/** Oldest first, from behind the one whose `seq` is `after`. */
export function findSealedWith(
  { sql }: Database,
  keys: readonly string[],
  after: number,
  limit: number,
): Promise<SubmissionRow[]> {
  return sql
    .selectFrom('formsink_submissions')
    .select(COLUMNS)
    .where('key_id', 'in', keys)
    .where('seq', '>', after)
    .orderBy('seq')
    .limit(limit)
    .execute();
}

export async function changeSubmission({ sql }: Database, id: string, change: Updateable<Row>): Promise<void> {
  await sql.updateTable('formsink_submissions').set(change).where('id', '=', id).execute();
}

export async function deleteSubmissions({ sql }: Database, ids: readonly string[]): Promise<void> {
  await sql.deleteFrom('formsink_submissions').where('id', 'in', ids).execute();
}

export async function roomOfSubmissions({ sql, now }: Database): Promise<RoomTaken> {
  const { count, size } = await sql
    .selectFrom('formsink_submissions')
    .select(({ fn }) => [fn.countAll<number>().as('count'), fn.sum<number | null>('size').as('size')])
    .where('expires_at', '>', now())
    .executeTakeFirstOrThrow();
  return { count, size: Number(size ?? 0) };
}

export async function writePart({ sql }: Database, part: Tables['formsink_submission_parts']): Promise<void> {
  await sql
    .insertInto('formsink_submission_parts')
    .values(part)
    .onConflict((conflict) =>
      conflict.columns(['id', 'name']).doUpdateSet((row) => ({ sealed: row.ref('excluded.sealed') })),
    )
    .execute();
}

/** The sealed parts of that name, by their submission's id. */
export async function findParts({ sql }: Database, ids: readonly string[], name: string): Promise<Map<string, string>> {
  const rows = await sql
    .selectFrom('formsink_submission_parts')
    .select(['id', 'sealed'])
    .where('id', 'in', ids)
    .where('name', '=', name)
    .execute();
  return new Map(rows.map(({ id, sealed }) => [id, sealed]));
}

export async function namesOfParts({ sql }: Database, id: string): Promise<string[]> {
  const rows = await sql.selectFrom('formsink_submission_parts').select('name').where('id', '=', id).execute();
  return rows.map(({ name }) => name);
}

export async function dropParts({ sql }: Database, id: string, names: readonly string[]): Promise<void> {
  await sql.deleteFrom('formsink_submission_parts').where('id', '=', id).where('name', 'in', names).execute();
}
