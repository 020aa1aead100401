import { advanceLine, inLine, inLines } from './queue.ts';
import { type Database, MAIL_TARGET, OPEN_STATES, OWN_LINE, SHARED_LINE } from './tables.ts';

/** The open deliveries that one form has in one line. */
export interface DeliveryGroup {
  readonly target: string;
  readonly line: string;
  readonly form: string | null;
  readonly method: string;
  /** The id of one of them. */
  readonly sample: string;
  readonly count: number;
}

/** Those that are neither in a shared line of an `ordered` target, nor in their own line of an `unordered` one. */
export function findMisplaced(
  { sql }: Database,
  ordered: readonly string[],
  unordered: readonly string[],
): Promise<DeliveryGroup[]> {
  return sql
    .selectFrom('formsink_deliveries')
    .select(({ fn }) => [
      'target',
      'line',
      'form',
      'method',
      fn.min('id').as('sample'),
      fn.countAll<number>().as('count'),
    ])
    .where('state', 'in', OPEN_STATES)
    .where('target', '!=', MAIL_TARGET)
    .where((row) => {
      const placed = (targets: readonly string[], kind: string) =>
        targets.length > 0 ? [row('target', 'in', targets).and('line', 'like', `${kind}%`)] : [];
      return row.not(row.or([...placed(ordered, SHARED_LINE), ...placed(unordered, OWN_LINE)]));
    })
    .groupBy(['target', 'line', 'form', 'method'])
    .orderBy(({ fn }) => fn.min('seq'))
    .execute();
}

/** Hands a group to a target: into `line`, by age among those there, or without one each into a line of its own. */
export function moveGroup(database: Database, from: DeliveryGroup, target: string, line?: string): Promise<void> {
  const lines = line === undefined || line === from.line ? [from.line] : [from.line, line];
  return inLines(database, lines, async (transaction) => {
    const { sql, now } = transaction;
    await sql
      .updateTable('formsink_deliveries')
      .set((row) =>
        line !== undefined
          ? { target, line }
          : {
              target,
              line: row(row.val(OWN_LINE), '||', row.ref('id')),
              due_at: row.case().when('state', '=', 'pending').then(row.fn.coalesce('due_at', now())).end(),
            },
      )
      .where('line', '=', from.line)
      .where('state', 'in', OPEN_STATES)
      .where('target', '=', from.target)
      .where('form', from.form === null ? 'is' : '=', from.form)
      .where('method', '=', from.method)
      .execute();
    for (const each of lines) await keepOneFirst(transaction, each);
  });
}

/** A courier of the first release, whose delivery was moved in mid-send, goes on to the next in the wrong line. */
export async function restartStalledLines(database: Database): Promise<void> {
  const stalled = await database.sql
    .selectFrom('formsink_deliveries')
    .select('line')
    .where('state', '=', 'pending')
    .groupBy('line')
    .having(({ fn }) => fn.count('due_at'), '=', 0)
    .execute();
  for (const { line } of stalled) await inLine(database, line, (transaction) => keepOneFirst(transaction, line));
}

/** One that is being sent stays first. Otherwise the oldest of those that were first does. */
async function keepOneFirst(transaction: Database, line: string): Promise<void> {
  const { sql, engine } = transaction;
  const firsts = await sql
    .selectFrom('formsink_deliveries')
    .select(['seq', 'lease'])
    .where('line', '=', line)
    .where('state', '=', 'pending')
    .where('due_at', 'is not', null)
    .orderBy('seq')
    .$if(engine === 'postgres', (select) => select.forUpdate())
    .execute();
  const kept = firsts.find(({ lease }) => lease !== null) ?? firsts[0];
  if (kept === undefined) await advanceLine(transaction, line);
  for (const { seq, lease } of firsts)
    if (seq !== kept?.seq && lease === null)
      await sql.updateTable('formsink_deliveries').set({ due_at: null }).where('seq', '=', seq).execute();
}
