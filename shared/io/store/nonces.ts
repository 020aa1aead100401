import type { Store } from './store.ts';

/** True the first time that a nonce is spent, on any replica. */
export function spendNonce(store: Store, id: string, lifetime: number): Promise<boolean> {
  return store.use(async ({ sql, now }) => {
    const insert = sql.insertInto('formsink_nonces').values({ id, expires_at: now(lifetime) });
    return (
      (
        await insert
          .onConflict((conflict) => conflict.doNothing())
          .returning('id')
          .execute()
      ).length > 0
    );
  });
}
