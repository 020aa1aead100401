/** @module-tag slow */
import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { eventually } from '../support/cli.ts';
import { ORDER_FORM, startForm } from '../support/forms.ts';
import { items, startList, XML_ITEMS } from '../support/lists.ts';
import { startQueue } from '../support/queue.ts';
import { expectError, op, startShop } from '../support/sink.ts';
import { describeOnStores } from '../support/stores.ts';
import { latch } from '../support/target.ts';

const FILE = { bytes: randomBytes(600_000), filename: 'a.pdf' };
const BASE64 = FILE.bytes.toString('base64');
const UPLOAD = op('set', 'note', FILE);
const LONG_LIST = items(...Array(3000).fill('<name>Some name that fills the line</name>'));
// One upload has room for its bytes, but goes past the budget with its request. The next has no room.
const limits = { memory: '1MB' };

/** Leaves an upload waiting for its target. Other calls get `reply`. */
async function holdUpload({ post, target }, reply = {}) {
  const { opened, open } = latch();
  target.reply = ({ body }) => (body.includes(BASE64) ? opened : reply);
  const held = post(UPLOAD);
  await eventually(() => target.requests.length).toBe(1);
  return async () => {
    open({});
    await held;
  };
}

test('an upload with no room gets 503 and is not sent, while small posts go on', async () => {
  const shop = await startShop({ config: { limits } });
  const release = await holdUpload(shop);
  const refused = await shop.post(UPLOAD);
  expectError(refused, 503, 'overloaded', /large requests/);
  expect([refused.headers['retry-after'], shop.target.requests.length]).toEqual(['2', 1]);
  expect((await shop.post({})).status).toBe(200);
  await release();
  expect((await shop.post(UPLOAD)).status).toBe(200);
});

test('a small post that builds a large request is counted by that', async () => {
  const shop = await startShop({ config: { limits } });
  const release = await holdUpload(shop);
  const swelling = op('set', 'note', 'x'.repeat(10_000), '${value}'.repeat(100));
  expectError(await shop.post(swelling), 503, 'overloaded');
  await release();
  expect((await shop.post(swelling)).status).toBe(200);
});

test('a large reply to a write is read although there is no room', async () => {
  const shop = await startForm(
    { fields: { name: {} }, reply: { get: { id: '/r/id' } } },
    { config: ({ url }) => ({ limits, targets: { shop: { url, timeout: '4s' } } }) },
  );
  const release = await holdUpload(shop, { body: `<r><a>${'x'.repeat(900_000)}</a><id>7</id></r>` });
  expect((await shop.submit({ name: 'a' })).json).toMatchObject({
    status: 'success',
    resultAttributeData: { id: '7' },
  });
  await release();
});

test('a list whose reply has no room gets 503', async () => {
  const shop = await startList(XML_ITEMS, { config: () => ({ limits }) });
  const release = await holdUpload(shop, { body: items('x'.repeat(900_000)) });
  expectError(await shop.get(), 503, 'overloaded');
  await release();
  expect(await shop.column('id')).toEqual(['1']);
});

test('long lists that do not fit side by side take turns, and all are answered', async () => {
  const { target, get } = await startList(XML_ITEMS, { config: () => ({ limits: { memory: '4MB' } }) });
  target.reply = { body: LONG_LIST };
  const answers = await Promise.all(Array.from({ length: 6 }, () => get()));
  expect(answers.map(({ json }) => json.items?.at(-1).id)).toEqual(Array(6).fill('3000'));
});

test('a list waits for room to be parsed in', async () => {
  const shop = await startList(XML_ITEMS, { config: () => ({ limits }) });
  const release = await holdUpload(shop, { body: items(...Array(1000).fill('')) });
  const order = [];
  const listed = shop.get().then(({ json }) => order.push(json.total));
  await eventually(() => shop.target.requests.length).toBe(2);
  for (let posts = 0; posts < 20; posts += 1) await shop.post({});
  order.push('released');
  await Promise.all([release(), listed]);
  expect(order).toEqual(['released', 1000]);
});

const BY_SELECTIONS = { profile: undefined, items: 'rows', values: { id: 'id' } };
test('a JSON list that is read by selections waits for room too', async () => {
  const shop = await startList(XML_ITEMS, { list: BY_SELECTIONS, config: () => ({ limits }) });
  const release = await holdUpload(shop, { body: JSON.stringify({ rows: Array(900).fill({ id: 1 }) }) });
  const order = [];
  const listed = shop.get().then(({ json }) => order.push(json.total));
  await eventually(() => shop.target.requests.length).toBe(2);
  for (let posts = 0; posts < 20; posts += 1) await shop.post({});
  order.push('released');
  await Promise.all([release(), listed]);
  expect(order).toEqual(['released', 900]);
});

test.each([
  ['XML', `<rows><id>1</id><pad>${'x'.repeat(70_000)}</pad></rows>`, { total: 1 }],
  ['JSON', JSON.stringify({ rows: Array(9000).fill({ id: 1 }) }), { total: 9000 }],
  [
    'an HTML page',
    `<html><body>${'x'.repeat(70_000)}</body></html>`,
    { message: expect.stringContaining('HTML page') },
  ],
])('selections that fit either format read a long list of %s as they do a short one', async (_, body, expected) => {
  const { target, get } = await startList(XML_ITEMS, { list: BY_SELECTIONS });
  target.reply = { body };
  expect((await get()).json).toMatchObject(expected);
});

const NO_TEMPLATE = { template: undefined, profile: undefined, operations: undefined };
test.each([
  ['a template', ORDER_FORM, `<f n="name">Ł&amp;</f><f n="scan">${BASE64}</f>`],
  ['XML', { ...NO_TEMPLATE, body: { xml: '<r n="${name}">${scan}</r>' } }, `<r n="Ł&amp;">${BASE64}</r>`],
  ['JSON', { ...NO_TEMPLATE, body: 'json' }, `{"name":"Ł&","scan":"${BASE64}"}`],
])('a large file arrives whole in %s', async (_, form, expected) => {
  const { submit, target } = await startForm({ ...form, fields: { name: {}, scan: { type: 'file' } } });
  await submit({ name: 'Ł&', scan: FILE });
  expect(target.last.body.includes(expected)).toBe(true);
});

describeOnStores('queued uploads', (store) => {
  test('are delivered whole, and give their room back', async () => {
    const { post, settles, notes } = await startQueue(await store(), {}, { config: { limits } });
    for (let posts = 0; posts < 3; posts += 1) await settles((await post(UPLOAD)).json.deliveryId).toBe('delivered');
    expect(notes().map((note) => note === BASE64)).toEqual([true, true, true]);
  });
});
