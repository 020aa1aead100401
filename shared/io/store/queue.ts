import { randomUUID } from 'node:crypto';
import type { Expression, InsertObject, Selectable } from 'kysely';
import { afterHold, dropHold, type Hold } from './holds.ts';
import type { Database, DeliveryState, Tables } from './tables.ts';
import { OWN_LINE } from './tables.ts';

export type DeliveryRow = Selectable<Tables['formsink_deliveries']>;

/** Where an attempt leaves a delivery. */
export interface Progress {
  readonly state: DeliveryState;
  /** For one that stays pending: milliseconds until its next attempt. */
  readonly delay: number;
  readonly tries: number;
  readonly attempts: string;
}

export type NewDelivery = Progress &
  Pick<DeliveryRow, 'id' | 'target' | 'form' | 'method' | 'line' | 'key_id' | 'result'> & {
    readonly payload: string;
    readonly post?: string;
  };

/** Runs `work` in a transaction that has the line to itself. Every change to who is first in a line goes through here. */
export function inLine<Outcome>(
  database: Database,
  line: string,
  work: (transaction: Database) => Promise<Outcome>,
): Promise<Outcome> {
  return inLines(database, [line], work);
}

export function inLines<Outcome>(
  database: Database,
  lines: readonly string[],
  work: (transaction: Database) => Promise<Outcome>,
): Promise<Outcome> {
  return database.sql.transaction().execute(async (sql) => {
    // Always in the same order, so that no two processes wait for each other.
    for (const line of [...new Set(lines)].sort()) await database.lock(sql, line);
    return work({ ...database, sql });
  });
}

/**
 * Asks for the next entry of the index by line, whichever line that is in. Given the plain condition, PostgreSQL may
 * expect an early match, and go through all delivered rows in the order of `seq`.
 */
async function oldestPending({ sql }: Database, line: string): Promise<number | undefined> {
  const next = await sql
    .selectFrom('formsink_deliveries')
    .select(['line', 'state', 'seq'])
    .where((row) => row(row.refTuple('line', 'state'), '>=', row.tuple<string, DeliveryState>(line, 'pending')))
    .orderBy('line')
    .orderBy('state')
    .orderBy('seq')
    .limit(1)
    .executeTakeFirst();
  return next?.line === line && next.state === 'pending' ? next.seq : undefined;
}

export async function isLineBusy(database: Database, line: string): Promise<boolean> {
  return (await oldestPending(database, line)) !== undefined;
}

/** Call inside `inLine`. Ends a hold, and leaves the front of its line empty. False if it had expired. */
export async function vacateFront(transaction: Database, hold: Hold): Promise<boolean> {
  if (!(await dropHold(transaction, hold))) return false;
  if (await isLineBusy(transaction, hold.line))
    await transaction.sql
      .updateTable('formsink_deliveries')
      .set({ due_at: null })
      .where('line', '=', hold.line)
      .where('state', '=', 'pending')
      .where('due_at', 'is not', null)
      .execute();
  return true;
}

/** Call inside `inLine`. Each joins the end of its line. With a hold, the first goes to the front. */
export async function addDeliveries(
  transaction: Database,
  deliveries: readonly NewDelivery[],
  hold?: Hold,
): Promise<void> {
  const { sql, now } = transaction;
  const created_at = now();
  const joined = new Set<string>();
  const isFirst = async (line: string): Promise<boolean> => {
    if (joined.has(line)) return false;
    joined.add(line);
    return (hold !== undefined && (await vacateFront(transaction, hold))) || !(await isLineBusy(transaction, line));
  };
  const rows: InsertObject<Tables, 'formsink_deliveries'>[] = [];
  for (const { payload, delay, ...row } of deliveries) {
    let due_at: Expression<number> | null = null;
    if (row.state === 'pending' && row.line.startsWith(OWN_LINE)) due_at = now(delay);
    else if (row.state === 'pending' && (await isFirst(row.line))) due_at = afterHold(transaction, row.line, delay);
    rows.push({ due_at, created_at, settled_at: row.state === 'pending' ? null : created_at, ...row });
  }
  await sql.insertInto('formsink_deliveries').values(rows).execute();
  await sql
    .insertInto('formsink_payloads')
    .values(deliveries.map(({ id, payload }) => ({ id, sealed: payload })))
    .execute();
}

/** Call inside `inLine`, when the line's first delivery has left it. False if no other waits. */
export async function advanceLine(transaction: Database, line: string): Promise<boolean> {
  const next = await oldestPending(transaction, line);
  if (next === undefined) return false;
  await transaction.sql
    .updateTable('formsink_deliveries')
    .set({ due_at: afterHold(transaction, line) })
    .where('seq', '=', next)
    .execute();
  return true;
}

/** Leases up to `most` due deliveries of a target. No two workers get the same one. */
export async function claimDue(
  { engine, sql, now }: Database,
  target: string,
  most: number,
  leaseTime: number,
): Promise<DeliveryRow[]> {
  // A subquery would not do: PostgreSQL may run it more than once, and so lease more than `most`.
  return sql
    .with('due', (query) =>
      query
        .selectFrom('formsink_deliveries')
        .select('seq')
        .where('target', '=', target)
        .where('due_at', '<=', now())
        .where('lease', 'is', null)
        .orderBy('due_at')
        .limit(most)
        .$if(engine === 'postgres', (select) => select.forUpdate().skipLocked()),
    )
    .updateTable('formsink_deliveries')
    .set({ lease: randomUUID(), lease_until: now(leaseTime) })
    .where('seq', 'in', (query) => query.selectFrom('due').select('seq'))
    .returningAll()
    .execute();
}

/** The deliveries of a target whose workers have gone silent. */
export function findAbandoned({ sql, now }: Database, target: string): Promise<DeliveryRow[]> {
  return sql
    .selectFrom('formsink_deliveries')
    .selectAll()
    .where('lease_until', '<', now())
    .where('target', '=', target)
    .limit(100)
    .execute();
}

export async function countPending({ sql }: Database): Promise<number> {
  const { count } = await sql
    .selectFrom('formsink_deliveries')
    .select(({ fn }) => fn.countAll<number>().as('count'))
    .where('state', '=', 'pending')
    .executeTakeFirstOrThrow();
  return count;
}

export function findDelivery({ sql }: Database, id: string): Promise<DeliveryRow | undefined> {
  return sql.selectFrom('formsink_deliveries').selectAll().where('id', '=', id).executeTakeFirst();
}
