import { afterHold } from './holds.ts';
import { followQueue, hadUnknownOutcome, leaveQueue, lockPost } from './posts.ts';
import { advanceLine, type DeliveryRow, findDelivery, inLine, isLineBusy } from './queue.ts';
import type { Database, DeliveryState } from './tables.ts';
import { MAIL_TARGET } from './tables.ts';

export interface DeliveryFilter {
  readonly state?: DeliveryState;
  readonly target?: string;
  readonly form?: string;
  /** Only those that came before this one. */
  readonly before?: number;
}

/** Newest first. */
export function listDeliveries(
  { sql }: Database,
  { state, target, form, before }: DeliveryFilter,
  limit: number,
): Promise<DeliveryRow[]> {
  let query = sql.selectFrom('formsink_deliveries').selectAll();
  if (state !== undefined) query = query.where('state', '=', state);
  if (target !== undefined) query = query.where('target', '=', target);
  if (form !== undefined) query = query.where('form', '=', form);
  if (before !== undefined) query = query.where('seq', '<', before);
  return query.orderBy('seq', 'desc').limit(limit).execute();
}

/**
 * Sends a failed or uncertain delivery again, on a new schedule, or makes a waiting one due now.
 * False if it has been delivered, is being sent, or has changed since `seen` was read.
 */
export function retryDelivery(database: Database, seen: DeliveryRow): Promise<boolean> {
  return whileUnchanged(database, seen, async (transaction, { id, line, state, due_at, post }) => {
    if (state === 'delivered') return false;
    const isFirst = state === 'pending' ? due_at !== null : !(await isLineBusy(transaction, line));
    const changed = await transaction.sql
      .updateTable('formsink_deliveries')
      .set({ state: 'pending', tries: 0, settled_at: null, due_at: isFirst ? afterHold(transaction, line) : null })
      .where('id', '=', id)
      .where('lease', 'is', null)
      .returning('id')
      .execute();
    if (changed.length === 0) return false;
    if (post !== null) {
      await lockPost(transaction, post);
      await followQueue(transaction, post);
    }
    return true;
  });
}

/** False if it is being sent, or has changed since `seen` was read. */
export function discardDelivery(database: Database, seen: DeliveryRow): Promise<boolean> {
  return whileUnchanged(database, seen, async (transaction, row) => {
    const { id, line, due_at, post, target, state } = row;
    const gone = await transaction.sql
      .deleteFrom('formsink_deliveries')
      .where('id', '=', id)
      .where('lease', 'is', null)
      .returning('id')
      .execute();
    if (gone.length === 0) return false;
    if (due_at !== null) await advanceLine(transaction, line);
    if (post !== null && target !== MAIL_TARGET && state !== 'delivered') {
      await lockPost(transaction, post);
      await leaveQueue(transaction, post, hadUnknownOutcome(row));
    }
    return true;
  });
}

// An operator who asked to retry a pending delivery has not agreed to repeat one that has since become uncertain.
function whileUnchanged(
  database: Database,
  seen: DeliveryRow,
  work: (transaction: Database, row: DeliveryRow) => Promise<boolean>,
): Promise<boolean> {
  return inLine(database, seen.line, async (transaction) => {
    const row = await findDelivery(transaction, seen.id);
    return row?.state === seen.state && row.line === seen.line && work(transaction, row);
  });
}
