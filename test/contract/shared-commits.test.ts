import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from 'kysely';
import Libsql from 'libsql';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { findKey, writeKey } from '../../shared/io/store/keys.ts';
import { SqliteConnection } from '../../shared/io/store/sqlite-connection.ts';
import { Store } from '../../shared/io/store/store.ts';
import { UNTRIED } from '../../shared/sending/delivery/enqueue.ts';
import { commitEntry } from '../../shared/sending/delivery/queue-entry.ts';
import { QueueRoom } from '../../shared/sending/delivery/queue-room.ts';
import { startApi } from '../support/api.ts';
import { writeFolder } from '../support/project.ts';
import { describeOnStores } from '../support/stores.ts';
import { latch } from '../support/target.ts';

function open(url) {
  const store = new Store(url, '.');
  onTestFinished(() => store.close());
  return store;
}
const add = (database, id) => database.sql.insertInto('formsink_nonces').values({ id, expires_at: 1 }).execute();
const idsIn = (store) =>
  store.use(async (database) =>
    (await database.sql.selectFrom('formsink_nonces').select('id').orderBy('id').execute()).map(({ id }) => id),
  );
const claim = (id, owner = 'first') => ({ id, fingerprint: 'f', owner, lifetime: 60_000 });

describeOnStores('writes of one moment', (newStore) => {
  test('are all kept but those that fail, of which nothing remains', async () => {
    const store = open(await newStore());
    const failing = store.transact(async (transaction) => {
      await add(transaction, 'half');
      throw new Error('No');
    });
    const twice = store.use((database) =>
      database.sql
        .insertInto('formsink_nonces')
        .values([
          { id: 'x', expires_at: 1 },
          { id: 'x', expires_at: 1 },
        ])
        .execute(),
    );
    const ended = await Promise.allSettled([
      store.use((database) => add(database, 'a')),
      failing,
      twice,
      store.transact((transaction) => add(transaction, 'b')),
    ]);
    expect([ended.map(({ status }) => status), await idsIn(store)]).toEqual([
      ['fulfilled', 'rejected', 'rejected', 'fulfilled'],
      ['a', 'b'],
    ]);
  });

  test('give each key to one request, and each finder its own record', async () => {
    const store = open(await newStore());
    const claims = [claim('b'), claim('a'), claim('a', 'second'), claim('c')];
    const won = await Promise.all(
      claims.map((each) =>
        store.use((database) => writeKey(database, each, { result: `of ${each.id} "${each.owner}"` })),
      ),
    );
    const found = await Promise.all(['c', 'none', 'a'].map((id) => store.use((database) => findKey(database, id))));
    expect(won.filter(Boolean)).toHaveLength(3);
    expect(found.map((record) => record?.result)).toEqual([
      'of c "first"',
      undefined,
      `of a "${won[1] ? 'first' : 'second'}"`,
    ]);
  });

  test('tell the one request whose key is taken from those whose keys are free', async () => {
    const store = open(await newStore());
    const write = (each) => store.use((database) => writeKey(database, each, { lease: 60_000 }));
    await Promise.all([write(claim('taken')), write(claim('own'))]);
    const claims = [claim('free', 'second'), claim('taken', 'second'), claim('own')];
    expect(await Promise.all(claims.map(write))).toEqual([true, false, true]);
  });

  test('fill the queue to its limit and no further, with one first in line', async () => {
    const url = await newStore();
    const options = { config: { store: url, limits: { queue: 5 } }, target: { delivery: 'queued', ordered: true } };
    const { sink, target } = await startApi({ fields: { note: {} }, body: 'json' }, options);
    target.reply = () => latch().opened;
    const post = (index) => ({
      fields: { note: String(index) },
      path: '/forms/f',
      headers: { 'idempotency-key': `key ${index}` },
    });
    const results = await sink.together([0, 1, 2, 3, 4, 5, 6].map(post));
    expect(results.map(({ code, status }) => code ?? status).sort()).toEqual([
      ...Array(2).fill('overloaded'),
      ...Array(5).fill('queued'),
    ]);
    const rows = (table) => open(url).use((database) => database.sql.selectFrom(table).selectAll().execute());
    expect([
      (await rows('formsink_deliveries')).filter(({ due_at }) => due_at !== null).length,
      (await rows('formsink_keys')).length,
    ]).toEqual([1, 5]);
    target.reply = {};
    for (const { socket } of target.requests) socket.destroy();
  });
});

describe('writes of one moment on SQLite', () => {
  const start = async () => {
    const file = join(writeFolder(), 'store.db');
    const store = open(`sqlite:${file}`);
    await idsIn(store);
    const other = new Libsql(file);
    return { store, other, committed: () => other.prepare('select count(*) as n from formsink_nonces').all()[0].n };
  };

  test('share one commit, and none is confirmed or read before it', async () => {
    const { store, committed } = await start();
    const [entered, release] = [latch(), latch()];
    const first = store.use((database) => add(database, 'a')).then(committed);
    const second = store.transact(async (transaction) => {
      await add(transaction, 'b');
      entered.open();
      await release.opened;
    });
    await entered.opened;
    const read = await idsIn(store);
    const before = committed();
    release.open();
    // A stalled machine may end the gathering between the two.
    expect([read.length, (await first) >= 1, before]).toEqual([before, true, expect.toSatisfy((count) => count < 2)]);
    await second;
    expect(committed()).toBe(2);
  });

  test.each([true, false])('record a delivery and lease the next in one commit, with ordered: %s', async (ordered) => {
    const file = join(writeFolder(), 'store.db');
    const settings = { delivery: 'queued', ordered, queueConcurrency: 1 };
    const options = { config: { store: `sqlite:${file}` }, target: settings };
    const { sink, target } = await startApi({ fields: { note: {} }, body: 'json' }, options);
    const queued = latch();
    target.reply = () => queued.opened.then(() => ({}));
    for (let index = 0; index < 12; index += 1) await sink.post({ note: String(index) }, { path: '/forms/f' });
    const tally = new Libsql(file).prepare(
      "select sum(state = 'delivered') as delivered, count(lease) as leased from formsink_deliveries",
    );
    const leasedAfter = new Map();
    const { runOffLoop } = SqliteConnection.prototype;
    const commits = vi.spyOn(SqliteConnection.prototype, 'runOffLoop').mockImplementation(async function (statement) {
      await runOffLoop.call(this, statement);
      const [{ delivered, leased }] = tally.all();
      if (!leasedAfter.has(delivered)) leasedAfter.set(delivered, leased);
    });
    onTestFinished(() => commits.mockRestore());
    queued.open();
    await expect.poll(() => leasedAfter.has(12), { timeout: 20_000 }).toBe(true);
    // A stalled machine may end a gathering between the two.
    expect([...leasedAfter.values()].filter((leased) => leased === 1).length).toBeGreaterThan(5);
  });

  test('all fail if their commit does, and the next ones go through', async () => {
    const { store } = await start();
    const spoiler = store.transact(async (transaction) => {
      await sql`pragma defer_foreign_keys = on`.execute(transaction.sql);
      await transaction.sql.insertInto('formsink_payloads').values({ id: 'orphan', sealed: '' }).execute();
    });
    const [spoilt, neighbour] = await Promise.allSettled([spoiler, store.use((database) => add(database, 'a'))]);
    await store.use((database) => add(database, 'b'));
    expect([spoilt.status, await idsIn(store)]).toEqual([
      'rejected',
      neighbour.status === 'rejected' ? ['b'] : ['a', 'b'],
    ]);
  });

  test('fail when the disk is full, and those that were confirmed are all there', async () => {
    const { store } = await start();
    await store.use((database) => sql`pragma max_page_count = 120`.execute(database.sql));
    const ids = Array.from({ length: 12 }, (_, index) => `${index} ${'x'.repeat(index === 6 ? 2_000_000 : 1)}`);
    const ended = await Promise.allSettled(ids.map((id) => store.transact((transaction) => add(transaction, id))));
    const confirmed = ids.filter((_, index) => ended[index].status === 'fulfilled');
    expect([ended[6].status, ended[11].status, await idsIn(store)]).toEqual([
      'rejected',
      'fulfilled',
      confirmed.sort(),
    ]);
  });

  test('wait for another process without holding up reads or timers', async () => {
    const { store, other } = await start();
    other.exec('begin immediate');
    const write = store.use((database) => add(database, 'a'));
    await sleep(20);
    expect(await idsIn(store)).toEqual([]);
    other.exec('commit');
    await write;
    expect(await idsIn(store)).toEqual(['a']);
  });
});

describeOnStores('queued writes of one moment', (newStore) => {
  test('leave no key behind when one of them fails', async () => {
    const store = open(await newStore());
    const entry = (id, recordKey) => ({
      delivery: {
        ...UNTRIED,
        id,
        target: 't',
        form: null,
        method: 'post',
        line: `own:${id}`,
        key_id: 'k',
        payload: '',
        result: '',
      },
      room: new QueueRoom(10),
      recordKey,
    });
    const slow = latch();
    const entries = [
      entry('a', () => Promise.reject(new Error('No'))),
      entry('b', (transaction) =>
        sleep(20)
          .then(() => writeKey(transaction, claim('b'), { result: 'queued' }))
          .finally(slow.open),
      ),
    ];
    const ended = await Promise.allSettled(entries.map((each) => store.use((database) => commitEntry(database, each))));
    await slow.opened;
    expect([ended.map(({ status }) => status), await store.use((database) => findKey(database, 'b'))]).toEqual([
      ['rejected', 'rejected'],
      undefined,
    ]);
  });
});
