import { setTimeout as sleep } from 'node:timers/promises';
import Libsql from 'libsql';
import { query } from '../support/system.mjs';

/** Looks into the store from outside, to learn which deliveries a fault has hit. */
export function storeWitness(store, deadline) {
  const ask = async (text) => {
    if (!store.startsWith('sqlite:')) return query(store, text);
    const database = new Libsql(store.slice('sqlite:'.length));
    try {
      return database.prepare(text).all();
    } finally {
      database.close();
    }
  };
  // The store may be the one that is down.
  const select = async (rest) => {
    for (;;) {
      try {
        return await ask(`select id, target, post, state, settled_at, attempts from formsink_deliveries where ${rest}`);
      } catch (error) {
        if (Date.now() > deadline) throw error;
        await sleep(100);
      }
    }
  };
  return {
    /** The ids of those that a courier holds now, or has given up as uncertain since that time. */
    underWay: async (since) =>
      (await select(`lease is not null or (state = 'uncertain' and settled_at >= ${since})`)).map(({ id }) => id),
    attemptCounts: async (ids) =>
      new Map(
        (await select(`id in ('${ids.join("', '")}')`)).map(({ id, attempts }) => [id, JSON.parse(attempts).length]),
      ),
    /** The queued writes and the mails of forms that keep, oldest first. */
    deliveriesOfPosts: async () =>
      (await select('post is not null order by seq')).map(({ attempts, ...delivery }) => ({
        ...delivery,
        unknownAttempts: JSON.parse(attempts).filter(({ outcome }) => outcome === 'unknown').length,
      })),
    isMailing: async () => (await select(`state = 'pending' and target = '@mail' limit 1`)).length > 0,
    isBusy: async () => (await select(`state = 'pending' limit 1`)).length > 0,
    /** When each delivery was settled that a courier had lost its lease on. */
    takenOver: async () =>
      new Map(
        (await select(`attempts like '%interrupted%'`)).map(({ id, settled_at }) => [
          id,
          Number(settled_at ?? Infinity),
        ]),
      ),
  };
}
