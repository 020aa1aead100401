import type { Database } from './tables.ts';

/** Counts a request in the client's fixed window, for all replicas. It gives the count and the window's remaining time. */
export function countRequest(
  { sql, now }: Database,
  client: string,
  window: number,
): Promise<{ count: number; remaining: number }> {
  return sql
    .insertInto('formsink_rates')
    .values({ client, count: 1, expires_at: now(window) })
    .onConflict((conflict) =>
      conflict.column('client').doUpdateSet((row) => {
        const isOver = row('formsink_rates.expires_at', '<=', now());
        return {
          count: row
            .case()
            .when(isOver)
            .then(1)
            .else(row('formsink_rates.count', '+', 1))
            .end(),
          expires_at: row.case().when(isOver).then(now(window)).else(row.ref('formsink_rates.expires_at')).end(),
        };
      }),
    )
    .returning((row) => ['count', row('expires_at', '-', now()).as('remaining')])
    .executeTakeFirstOrThrow();
}
