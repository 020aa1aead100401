import { SinkError, tooLarge } from '#shared/base/result/errors.ts';
import type { Limits } from '#shared/base/settings/limits.ts';
import { roomTaken } from '#shared/io/store/drafts.ts';
import type { Room } from '#shared/io/store/room.ts';
import type { Database } from '#shared/io/store/tables.ts';
import { type Draft, filesOf, isSubmitted } from './draft.ts';

/** Room is given in these, so that their number is bounded too, and typing seldom has to ask for more. */
const BLOCK = 16 * 1024;
const PART_FOR_ONE_CLIENT = 1 / 10;

/** The room that a draft takes. It throws if that is more than one may have. */
export function sizeOf(draft: Draft, limits: Limits): number {
  if (isSubmitted(draft)) return 0;
  const bytes = filesOf(draft).reduce((sum, { size }) => sum + size, Buffer.byteLength(JSON.stringify(draft.fields)));
  if (bytes > limits.draft) throw tooLarge('The draft would be too large', 'draft', limits.draft);
  if (draft.fields.length > limits.fields)
    throw tooLarge('The draft would have too many fields', 'fields', limits.fields);
  return Math.ceil((bytes + 1) / BLOCK) * BLOCK;
}

/** Inside a transaction. It refuses, and never makes room by dropping another's draft. */
export async function requireRoom(
  transaction: Database,
  client: string,
  before: number,
  after: number,
  { limits, draftRoom }: { readonly limits: Limits; readonly draftRoom: Room },
): Promise<void> {
  if (after <= before) return;
  await transaction.lock(transaction.sql, 'room for drafts');
  const own = await roomTaken(transaction, client);
  const isGreedy =
    own.count > (before === 0 ? 0 : 1) && own.size + after - before > limits.drafts * PART_FOR_ONE_CLIENT;
  if ((before === 0 && own.count >= limits.draftsEach) || isGreedy) {
    const reason = isGreedy ? 'limits.drafts' : 'limits.draftsEach';
    throw new SinkError(
      'rate_limited',
      `Too many unfinished forms from here are kept already (${reason}). Finish or discard one.`,
      { reason },
    );
  }
  if (!(await draftRoom.take(transaction, after - before)))
    throw new SinkError(
      'overloaded',
      'There is no room to keep more unfinished forms (limits.drafts). Try again later.',
      {
        reason: 'limits.drafts',
        retryAfterSeconds: 60,
      },
    );
}
