import type { Database, Tables } from './tables.ts';

/** The version of an entry that is not there, so that its first save can be conditional too. */
export const ABSENT_VERSION = '0';

type Entry = Omit<Tables['formsink_registry'], 'expires_at'>;

export function findEntry({ sql, now }: Database, id: string): Promise<Entry | undefined> {
  return sql
    .selectFrom('formsink_registry')
    .selectAll()
    .where('id', '=', id)
    .where('expires_at', '>', now())
    .executeTakeFirst();
}

/** In one statement. False if the entry is not at the expected version. */
export async function saveEntry(
  { sql, now }: Database,
  entry: Entry,
  ttl: number,
  expected?: string,
): Promise<boolean> {
  const row = { ...entry, expires_at: now(ttl) };
  const statement =
    expected === undefined || expected === ABSENT_VERSION
      ? sql
          .insertInto('formsink_registry')
          .values(row)
          .onConflict((conflict) => {
            const update = conflict.column('id').doUpdateSet(row);
            return expected === undefined ? update : update.where('formsink_registry.expires_at', '<=', now());
          })
          .returning('id')
      : sql
          .updateTable('formsink_registry')
          .set(row)
          .where('id', '=', entry.id)
          .where('version', '=', expected)
          .where('expires_at', '>', now())
          .returning('id');
  return (await statement.execute()).length > 0;
}

export async function deleteEntry({ sql }: Database, id: string): Promise<void> {
  await sql.deleteFrom('formsink_registry').where('id', '=', id).execute();
}
