import type { Database, Tables } from './tables.ts';

export type FilePiece = Omit<Tables['formsink_file_pieces'], 'id'>;

/** Inside the transaction that writes the journal which lists them. */
export async function replacePieces(transaction: Database, id: string, pieces: Iterable<FilePiece>): Promise<void> {
  await dropPieces(transaction, id);
  for (const piece of pieces)
    await transaction.sql
      .insertInto('formsink_file_pieces')
      .values({ id, ...piece })
      .execute();
}

export async function dropPieces({ sql }: Database, id: string): Promise<void> {
  await sql.deleteFrom('formsink_file_pieces').where('id', '=', id).execute();
}

export async function findPiece({ sql }: Database, id: string, position: number): Promise<string | undefined> {
  const row = await sql
    .selectFrom('formsink_file_pieces')
    .select('sealed')
    .where('id', '=', id)
    .where('position', '=', position)
    .executeTakeFirst();
  return row?.sealed;
}

export function contextOfPiece(id: string, position: number): string {
  return `file ${id} ${position}`;
}
