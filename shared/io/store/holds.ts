import type { Expression } from 'kysely';
import type { Database } from './tables.ts';

/**
 * Keeps the front of a line for a write that is sent without being queued, so that it can still take that place if it
 * fails. It is only a row that expires: a process that dies leaves nothing to be sent or cleared up.
 */
export interface Hold {
  readonly line: string;
  /** When it expires. No later hold on the line has the same. */
  readonly until: number;
}

const idOf = (line: string): string => `hold ${line}`;

/** Call inside `inLine`. Undefined if the line is held already. */
export async function takeHold({ sql, now }: Database, line: string, time: number): Promise<Hold | undefined> {
  const taken = await sql
    .insertInto('formsink_nonces')
    .values({ id: idOf(line), expires_at: now(time) })
    .onConflict((conflict) =>
      conflict
        .column('id')
        .doUpdateSet({ expires_at: now(time) })
        .where('formsink_nonces.expires_at', '<=', now()),
    )
    .returning('expires_at')
    .executeTakeFirst();
  return taken && { line, until: taken.expires_at };
}

/** Call inside `inLine`. False if it had expired, so that other writes may have gone out since. */
export async function dropHold({ sql, now }: Database, { line, until }: Hold): Promise<boolean> {
  const dropped = await sql
    .deleteFrom('formsink_nonces')
    .where('id', '=', idOf(line))
    .where('expires_at', '=', until)
    .where('expires_at', '>', now())
    .returning('id')
    .execute();
  return dropped.length > 0;
}

/** The time that many milliseconds from now, or the end of the line's hold if that is later. */
export function afterHold({ sql, now }: Database, line: string, delay = 0): Expression<number> {
  const end = sql
    .selectFrom('formsink_nonces')
    .select('expires_at')
    .where('id', '=', idOf(line))
    .where('expires_at', '>', now(delay));
  return sql.fn<number>('coalesce', [end, now(delay)]);
}
