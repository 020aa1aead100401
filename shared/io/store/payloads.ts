import { UNCOUNTED_BYTES } from '#shared/base/memory/budget.ts';
import { batched } from './batches.ts';
import type { Database } from './tables.ts';
export async function findPayload({ sql }: Database, id: string): Promise<string | undefined> {
  return (await sql.selectFrom('formsink_payloads').select('sealed').where('id', '=', id).executeTakeFirst())?.sealed;
}

/** A payload's size in bytes as it is sealed, and the payload itself if that is small. */
export interface PayloadLook {
  readonly size: number;
  readonly sealed: string | null;
}

/** Neither database reads a large payload to tell its size. */
export const lookAtPayload = batched({
  async run({ sql }: Database, ids: readonly string[]): Promise<(id: string) => PayloadLook | undefined> {
    const rows = await sql
      .selectFrom('formsink_payloads')
      .select((row) => {
        const size = row.fn<number>('octet_length', ['sealed']);
        return [
          'id',
          size.as('size'),
          row.case().when(size, '<=', UNCOUNTED_BYTES).then(row.ref('sealed')).end().as('sealed'),
        ];
      })
      .where('id', 'in', ids)
      .execute();
    return (id) => rows.find((row) => row.id === id);
  },
});
