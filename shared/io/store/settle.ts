import { UNCOUNTED_BYTES } from '#shared/base/memory/budget.ts';
import { batched } from './batches.ts';
import type { DeliveryRow, Progress } from './queue.ts';
import { advanceLine, inLine } from './queue.ts';
import type { Database } from './tables.ts';
import { OWN_LINE } from './tables.ts';

interface Settlement {
  readonly row: Pick<DeliveryRow, 'id' | 'line' | 'lease'>;
  readonly progress: Progress;
  readonly result: string;
}

/** Records an attempt, but only under the lease that the row was read with. False if that has been taken away. */
export async function settle(
  database: Database,
  row: DeliveryRow,
  progress: Progress,
  result: string,
  alongside?: (transaction: Database) => Promise<void>,
): Promise<boolean> {
  const settlement = { row, progress, result };
  // Nobody waits behind one that has a line of its own, so it needs no lock.
  const isAlone = row.line.startsWith(OWN_LINE) && alongside === undefined && result.length <= UNCOUNTED_BYTES;
  if (isAlone && (await settleWithOthers(database, settlement)) !== undefined) return true;
  return inLine(database, row.line, async (transaction) => {
    const line = (await record(transaction, [settlement], true))(settlement);
    if (line === undefined) return false;
    // It may have been moved while it was being sent.
    if (line !== row.line) await transaction.lock(transaction.sql, line);
    if (progress.state !== 'pending') await advanceLine(transaction, line);
    await alongside?.(transaction);
    return true;
  });
}

const settleWithOthers = batched({ run: record, nameOf: ({ row }: Settlement) => row.id });

/** Gives the line of each that it has changed. Without `hasLock`, it leaves one alone that has been moved. */
async function record(
  database: Database,
  settlements: readonly Settlement[],
  hasLock: boolean = false,
): Promise<(settlement: Settlement) => string | undefined> {
  const rows = settlements.map(({ row: { id, lease, line }, progress: { state, tries, attempts, delay }, result }) => [
    id,
    lease,
    hasLock ? null : line,
    state,
    tries,
    attempts,
    result,
    Math.round(delay),
  ]);
  const now = database.now();
  const changed = await database.raw<{ id: string; line: string }>`
    update formsink_deliveries set state = column4, tries = cast(column5 as integer), attempts = column6,
      result = column7, lease = null, lease_until = null,
      due_at = case when column4 = 'pending' then ${now} + cast(column8 as bigint) end,
      settled_at = case when column4 <> 'pending' then ${now} end
    from ${database.tableOf(rows)} as given
    where id = column1 and lease = column2 and (column3 is null or line = column3)
    returning id, line`.execute(database.sql);
  return ({ row }) => changed.rows.find(({ id }) => id === row.id)?.line;
}
