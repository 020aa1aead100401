import { randomUUID } from 'node:crypto';
import { decrypt, encrypt } from '#shared/base/secret/encryption.ts';
import type { Keys } from '#shared/base/secret/keyring.ts';
import type { Store } from './store.ts';
import type { Database } from './tables.ts';

// Anyone can cause state to be kept, so it must not be able to fill the disk that deliveries need.
const TOTAL_BYTES = 256 * 1024 * 1024;
// A request that left the browser before its cookie changed still finds the state that it names.
const REPLACED_LINGERS = 60_000;

/** Render state that is too large for a cookie. A row never changes: new state gets a new id. */
export class StateStore {
  readonly #store: Store;
  readonly #keys: Keys;

  constructor(store: Store, keys: Keys) {
    this.#store = store;
    this.#keys = keys;
  }

  save(json: string, lifetime: number, replaces?: string): Promise<string> {
    const id = randomUUID();
    const sealed = encrypt(Buffer.from(json), `state ${id}`, this.#keys);
    return this.#store.use(async (database) => {
      const { sql, now } = database;
      if (replaces)
        await sql
          .updateTable('formsink_states')
          .set({ expires_at: now(REPLACED_LINGERS) })
          .where('id', '=', replaces)
          .execute();
      await makeRoom(database, sealed.length);
      await sql
        .insertInto('formsink_states')
        .values({ id, sealed, size: sealed.length, expires_at: now(lifetime) })
        .execute();
      return id;
    });
  }

  async load(id: string): Promise<string | undefined> {
    const row = await this.#store.use(({ sql, now }) =>
      sql
        .selectFrom('formsink_states')
        .select('sealed')
        .where('id', '=', id)
        .where('expires_at', '>', now())
        .executeTakeFirst(),
    );
    return row && decrypt(row.sealed, `state ${id}`, this.#keys)?.toString();
  }
}

async function makeRoom({ sql }: Database, needed: number): Promise<void> {
  const states = sql.selectFrom('formsink_states');
  const total = async (): Promise<number> =>
    (await states.select(({ fn }) => fn.sum<number | null>('size').as('total')).executeTakeFirst())?.total ?? 0;
  for (let used = await total(); used > 0 && used + needed > TOTAL_BYTES; used = await total()) {
    await sql
      .deleteFrom('formsink_states')
      .where('id', 'in', states.select('id').orderBy('expires_at').limit(100))
      .execute();
  }
}
