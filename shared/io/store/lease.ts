import type { DeliveryRow } from './queue.ts';
import type { Database } from './tables.ts';

// Another worker may find a lease run out while its renewal is still being committed.
const LEAST_REMAINING = 1000;

/** Starts a lease's time anew. False if it has been taken away, or is about to be. */
export async function renewLease({ sql, now }: Database, { id, lease }: DeliveryRow, time: number): Promise<boolean> {
  const renewed = await sql
    .updateTable('formsink_deliveries')
    .set({ lease_until: now(time) })
    .where('id', '=', id)
    .where('lease', '=', lease)
    .where('lease_until', '>', now(LEAST_REMAINING))
    .returning('id')
    .execute();
  return renewed.length > 0;
}
