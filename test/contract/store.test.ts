import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { decrypt, encrypt, keyId } from '../../shared/base/secret/encryption.ts';
import { dropHold, takeHold } from '../../shared/io/store/holds.ts';
import { findKey, releaseKey, writeJournal, writeKey } from '../../shared/io/store/keys.ts';
import { spendNonce } from '../../shared/io/store/nonces.ts';
import { findPayload } from '../../shared/io/store/payloads.ts';
import { addDeliveries, claimDue, findAbandoned, findDelivery, inLine } from '../../shared/io/store/queue.ts';
import { discardDelivery, listDeliveries, retryDelivery } from '../../shared/io/store/queue-admin.ts';
import { findMisplaced, moveGroup, restartStalledLines } from '../../shared/io/store/queue-moves.ts';
import { countRequest } from '../../shared/io/store/rates.ts';
import { settle } from '../../shared/io/store/settle.ts';
import { StateStore } from '../../shared/io/store/states.ts';
import { Store } from '../../shared/io/store/store.ts';
import { purge, reseal } from '../../shared/io/store/upkeep.ts';
import { describeOnStores } from '../support/stores.ts';

const [OLD, NEW] = [Buffer.alloc(32, 1), Buffer.alloc(32, 2)];
const progress = (state, delay = 0) => ({ state, delay, tries: 1, attempts: '[]' });

describeOnStores('the store', (newStore) => {
  const connect = (url) => {
    const store = new Store(url, '.');
    onTestFinished(() => store.close());
    return store;
  };
  const open = async () => {
    const url = await newStore();
    const store = connect(url);
    const db = await store.use(async (database) => database);
    const sealed = (kind, id) => encrypt(Buffer.from(id), `${kind} ${id}`, [OLD]);
    const add = (id, line = id) =>
      inLine(db, line, (transaction) =>
        addDeliveries(transaction, [
          {
            id,
            line,
            target: 't',
            form: null,
            method: 'post',
            key_id: keyId(OLD),
            payload: sealed('payload', id),
            result: sealed('result', id),
            ...progress('pending'),
          },
        ]),
      );
    const claim = (lease = 60_000) => claimDue(db, 't', 10, lease);
    const ids = (rows) => rows.map(({ id }) => id).sort();
    return { url, store, db, add, claim, ids };
  };

  test('is migrated once, and refuses a newer version', async () => {
    const { url, db } = await open();
    expect(await connect(url).use(({ sql }) => sql.selectFrom('formsink_version').selectAll().execute())).toEqual([
      { version: 4 },
    ]);
    await db.sql.updateTable('formsink_version').set({ version: 99 }).execute();
    await expect(connect(url).use(async () => 1)).rejects.toMatchObject({
      code: 'overloaded',
      details: { reason: 'store: WRITTEN_BY_A_NEWER_RELEASE' },
    });
  });

  test('gives each due delivery to one worker', async () => {
    const { add, claim, ids } = await open();
    const all = Array.from({ length: 45 }, (_, index) => `d${index}`);
    await Promise.all(all.map((id) => add(id)));
    const claims = await Promise.all(Array.from({ length: 8 }, () => claim()));
    expect([ids(claims.flat()), Math.max(...claims.map((rows) => rows.length))]).toEqual([all.sort(), 10]);
  });

  test('releases a line one at a time, in order, and past a failure', async () => {
    const { db, add, claim, ids } = await open();
    for (const id of ['a', 'b', 'c']) await add(id, 'line');
    const [first] = await claim();
    await settle(db, first, progress('pending', 60_000), 'r');
    expect(await claim()).toEqual([]);
    await retryDelivery(db, await findDelivery(db, 'a'));
    await settle(db, (await claim())[0], progress('failed'), 'r');
    await discardDelivery(db, await findDelivery(db, 'b'));
    await retryDelivery(db, await findDelivery(db, 'a'));
    const third = await claim();
    await settle(db, third[0], progress('delivered'), 'r');
    expect([ids(third), ids(await claim())]).toEqual([['c'], ['a']]);
  });

  test('never leaves a line without a first, whoever joins while the first leaves', async () => {
    const { db, add, claim } = await open();
    await add('d0', 'line');
    for (let round = 1; round <= 40; round += 1) {
      const [row] = await claim();
      expect(row.id).toBe(`d${round - 1}`);
      await Promise.all([settle(db, row, progress('delivered'), 'r'), add(`d${round}`, 'line')]);
    }
  });

  test('keeps a held line waiting, even for an operator, but not once the hold has expired', async () => {
    const { db, add, claim, ids } = await open();
    await takeHold(db, 'held', 60_000);
    const expired = await takeHold(db, 'left', 1);
    for (const line of ['held', 'left']) await add(line);
    await retryDelivery(db, await findDelivery(db, 'held'));
    await sleep(20);
    expect([ids(await claim()), await takeHold(db, 'held', 1)]).toEqual([['left'], undefined]);
    expect([await takeHold(db, 'left', 60_000), await dropHold(db, expired)]).toEqual([expect.any(Object), false]);
  });

  test('goes on in the new line of a delivery that was moved while it was being sent', async () => {
    const { db, add, claim, ids } = await open();
    for (const id of ['a', 'b']) await add(id, 'old');
    const [sending] = await claim();
    await add('c', 'url:new');
    await moveGroup(db, (await findMisplaced(db, ['t'], []))[0], 't', 'url:new');
    expect([await claim(), await findMisplaced(db, ['t'], [])]).toEqual([[], []]);
    await settle(db, sending, progress('delivered'), 'r');
    expect(ids(await claim())).toEqual(['b']);
  });

  test('restarts a line that has no first', async () => {
    const { db, add, claim, ids } = await open();
    for (const id of ['a', 'b']) await add(id, 'line');
    await db.sql.updateTable('formsink_deliveries').set({ due_at: null }).execute();
    await restartStalledLines(db);
    expect(ids(await claim())).toEqual(['a']);
  });

  test('does not let a worker whose lease ran out overwrite a newer outcome', async () => {
    const { db, add, claim } = await open();
    await add('a');
    const [stale] = await claim(1);
    await sleep(20);
    await settle(db, (await findAbandoned(db, 't'))[0], progress('pending'), 'r');
    const [fresh] = await claim();
    expect([await findAbandoned(db, 't'), await settle(db, stale, progress('failed'), 'old')]).toEqual([[], false]);
    expect([
      await settle(db, fresh, progress('delivered'), 'new'),
      await settle(db, stale, progress('failed'), 'old'),
    ]).toEqual([true, false]);
    expect(await findDelivery(db, 'a')).toMatchObject({ state: 'delivered', result: 'new' });
  });

  test('keeps an operator from a delivery that is being sent, or has changed', async () => {
    const { db, add, claim } = await open();
    await add('a');
    const [row] = await claim();
    expect([await retryDelivery(db, row), await discardDelivery(db, row)]).toEqual([false, false]);
    await settle(db, row, progress('uncertain'), 'r');
    expect(await retryDelivery(db, row)).toBe(false);
  });

  test('purges delivered submissions after their time, and no others', async () => {
    const { db, add, claim, ids } = await open();
    for (const state of ['delivered', 'failed', 'uncertain', 'pending']) await add(state);
    for (const row of await claim()) await settle(db, row, progress(row.id), 'r');
    await purge(db, 60_000);
    expect(await findPayload(db, 'delivered')).toBeDefined();
    await sleep(20);
    await purge(db, 1);
    expect([ids(await listDeliveries(db, {}, 9)), await findPayload(db, 'delivered')]).toEqual([
      ['failed', 'pending', 'uncertain'],
      undefined,
    ]);
  });

  test('seals deliveries again under a new secret', async () => {
    const { db, add } = await open();
    await add('a');
    expect([await reseal(db, [NEW, OLD]), await reseal(db, [NEW, OLD])]).toEqual([1, 0]);
    expect(String(decrypt(await findPayload(db, 'a'), 'payload a', [NEW]))).toBe('a');
    expect(decrypt(await findPayload(db, 'a'), 'payload b', [NEW])).toBeUndefined();
  });

  test('seals keys again, also those that do not name their secret, but none that is in use', async () => {
    const { db } = await open();
    const sealed = (context, key = OLD) => encrypt(Buffer.from(context), context, [key]);
    const claim = (id, key) => ({ id, fingerprint: 'f', owner: 'o', lifetime: 600_000, keyId: key && keyId(key) });
    const opened = async (id, column) => decrypt((await findKey(db, id))[column], `${column} ${id}`, [NEW])?.toString();
    const unnamed = Array.from({ length: 101 }, (_, index) => `unnamed ${index}`);
    for (const id of unnamed) await writeKey(db, claim(id), { result: sealed(`result ${id}`) });
    await writeKey(db, claim('old', OLD), { result: sealed('result old') });
    await writeKey(db, claim('new', NEW), { result: sealed('result new', NEW) });
    await writeKey(db, claim('alien'), { result: sealed('result alien', Buffer.alloc(32, 3)) });
    await writeKey(db, claim('busy', OLD), { lease: 600_000, journal: sealed('journal busy') });
    await writeKey(db, claim('mixed', NEW), { result: sealed('result mixed', NEW) });
    await writeJournal(db, claim('mixed', OLD), { journal: sealed('journal mixed'), form: 'f' }, -1);
    expect([await reseal(db, [NEW]), await reseal(db, [NEW, OLD]), await reseal(db, [NEW, OLD])]).toEqual([0, 103, 0]);
    for (const id of [...unnamed, 'old', 'new', 'mixed']) expect(await opened(id, 'result')).toBe(`result ${id}`);
    expect([await opened('mixed', 'journal'), await opened('busy', 'journal')]).toEqual(['journal mixed', undefined]);
  });

  test('gives a key to one of many, until it is released or expires', async () => {
    const { db } = await open();
    const claimBy = (owner, lifetime = 60_000) => ({ id: 'k', fingerprint: 'f', owner, lifetime });
    const won = await Promise.all(['0', '1', '2', '3'].map((owner) => writeKey(db, claimBy(owner), { lease: 60_000 })));
    expect(won.filter(Boolean)).toHaveLength(1);
    await releaseKey(db, 'k', 'other');
    expect(await findKey(db, 'k')).toMatchObject({ result: null, abandoned: false });
    await releaseKey(db, claimBy(String(won.indexOf(true))));
    expect(await writeKey(db, claimBy('next', 1), { result: 'r' })).toBe(true);
    await sleep(20);
    expect([await findKey(db, 'k'), await writeKey(db, claimBy('last'), { lease: 1 })]).toEqual([undefined, true]);
  });

  test('shares counts, nonces and large state between connections', async () => {
    const { url, store, db } = await open();
    const other = connect(url);
    await countRequest(db, 'c', 60_000);
    expect(await other.use((database) => countRequest(database, 'c', 60_000))).toEqual({
      count: 2,
      remaining: expect.closeTo(60_000, -5),
    });
    await countRequest(db, 'brief', 1);
    await sleep(20);
    expect((await countRequest(db, 'brief', 1)).count).toBe(1);
    const spend = (each) => each.use((database) => spendNonce(database, 'n', 1000));
    expect([await spend(store), await spend(other)]).toEqual([true, false]);
    const id = await new StateStore(store, [OLD]).save('ż', 60_000, 'earlier');
    expect(await new StateStore(other, [NEW, OLD]).load(id)).toBe('ż');
  });
});
