import type { Database } from './tables.ts';

/** True the first time that a nonce is spent, on any replica. */
export async function spendNonce({ sql, now }: Database, id: string, lifetime: number): Promise<boolean> {
  const row = { id, expires_at: now(lifetime) };
  const spent = await sql
    .insertInto('formsink_nonces')
    .values(row)
    .onConflict((conflict) => conflict.column('id').doUpdateSet(row).where('formsink_nonces.expires_at', '<=', now()))
    .returning('id')
    .execute();
  return spent.length > 0;
}

export async function isNonceSpent({ sql, now }: Database, id: string): Promise<boolean> {
  const rows = await sql
    .selectFrom('formsink_nonces')
    .select('id')
    .where('id', '=', id)
    .where('expires_at', '>', now())
    .execute();
  return rows.length > 0;
}
