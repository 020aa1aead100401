/** @module-tag slow */
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { KEY } from '../support/api.ts';
import { eventually, startCommand } from '../support/cli.ts';
import { startForm } from '../support/forms.ts';
import { ORDER_PROFILE, order, orderProject, writeFiles, writeFolder } from '../support/project.ts';
import { inTurn, RESET, startQueue } from '../support/queue.ts';
import { op, startSink } from '../support/sink.ts';
import { describeOnStores } from '../support/stores.ts';
import { latch, startTarget } from '../support/target.ts';

const ADD = { action: 'addChild', attribute: 'order', field: 'note', template: '<line>${value}</line>' };
const SET = { action: 'set', attribute: 'note', field: 'note' };

/** Makes the target keep one record with an ETag. `onWrite` and `onRead` take the place of its own answers. */
function keepRecord(target) {
  const record = { body: order(), version: 1, onWrite: (apply, _request) => apply(), onRead: (read) => read() };
  const etag = () => `"${record.version}"`;
  const change = (body) => Object.assign(record, { body, version: record.version + 1 });
  target.reply = (request) => {
    if (request.method === 'GET') return record.onRead(() => ({ body: record.body, headers: { etag: etag() } }));
    return record.onWrite(() => {
      if ((request.headers['if-match'] ?? etag()) !== etag()) return { status: 412 };
      change(request.body);
      return {};
    }, request);
  };
  return Object.assign(record, {
    lines: () => Array.from(record.body.matchAll(/<line>(.*?)<\/line>/g), ([, text]) => text),
    addLine: (text) => change(record.body.replace('</order>', `<line>${text}</line></order>`)),
  });
}

const applies = (apply) => apply();
const appliesAndResets = (apply, request) => apply() && RESET(request);
const isBusy = () => ({ status: 503 });

async function start(form = {}, { store, target, config, files } = {}) {
  const shop = await startForm(
    { path: ['1'], method: 'put', template: 'self', fields: { note: {} }, operations: [ADD], ...form },
    { files, config: { store, ...config }, target: { delivery: 'queued', retry: Array(5).fill('20ms'), ...target } },
  );
  const ending = async ({ json: { deliveryId } }) => {
    const state = async () => (await shop.sink.get(`/deliveries/${deliveryId}`)).json.state;
    await eventually(state).not.toBe('pending');
    return state();
  };
  const writes = () => shop.target.requests.filter(({ method }) => method === 'PUT').length;
  return { ...shop, ending, writes, record: keepRecord(shop.target) };
}

describeOnStores('a queued edit', (newStore) => {
  test('keeps the one that was queued before it', async () => {
    const { submit, ending, record } = await start({}, { store: await newStore() });
    const { opened, open } = latch();
    record.onWrite = (apply) => opened.then(apply);
    const answers = [await submit({ note: 'a <&> é' }), await submit({ note: 'b' })];
    open();
    expect([await ending(answers[0]), await ending(answers[1])]).toEqual(['delivered', 'delivered']);
    expect(record.lines()).toEqual(['a &lt;&amp;&gt; é', 'b']);
  });

  test('is sent after a read that takes longer than the margin of its lease', async () => {
    const { submit, ending, record } = await start({}, { store: await newStore(), target: { retry: [] } });
    record.onRead = inTurn(applies, (read) => sleep(5200).then(read));
    expect([await ending(await submit({ note: 'a' })), record.lines()]).toEqual(['delivered', ['a']]);
  });
});

test('a queued edit through /ddc keeps what was written meanwhile', async () => {
  const { queue, settles, target } = await startQueue();
  const record = keepRecord(target);
  record.onWrite = inTurn(() => record.addLine('theirs') && isBusy(), applies);
  const url = `${target.url}/api/1`;
  await settles(await queue('mine', { 'ddc.method': 'put', 'ddc.uri.target': url, 'ddc.uri.template': url })).toBe(
    'delivered',
  );
  expect(record.body).toContain('<note>mine</note><line>theirs</line>');
});

test("a flow's queued edit keeps its rows, and what was written meanwhile", async () => {
  const operations = [{ ...ADD, field: 'rows', template: '<line>${item.sku}</line>' }];
  const send = { target: 'shop', path: ['1'], method: 'put', template: 'self', profile: 'order', operations };
  const form = { fields: { rows: { fields: { sku: {} } } }, steps: [{ name: 'add', send }] };
  const { sink, record } = await start({}, { target: { delivery: 'fallback' }, files: { 'forms/flow.yaml': form } });
  record.onWrite = inTurn(() => record.addLine('theirs') && isBusy(), applies);
  await sink.post({ 'rows[0].sku': 'a', 'rows[1].sku': 'b' }, { path: '/forms/flow' });
  await eventually(record.lines).toEqual(['theirs', 'a', 'b']);
});

test('a write between its read and its own is kept', async () => {
  const { submit, ending, record } = await start();
  record.onWrite = inTurn((apply) => record.addLine('theirs') && apply(), applies);
  expect([await ending(await submit({ note: 'a' })), record.lines()]).toEqual(['delivered', ['theirs', 'a']]);
});

test('the version that the visitor saw is not replaced', async () => {
  const { submit, ending, record } = await start({ ifMatch: 'seen', fields: { note: {}, seen: {} } });
  record.addLine('theirs');
  expect([await ending(await submit({ note: 'a', seen: '"1"' })), record.lines()]).toEqual(['failed', ['theirs']]);
});

test.each([
  ['cannot be read for a while', { status: 500 }, 'delivered', 1],
  ['is gone', { status: 404 }, 'failed', 0],
  ['has lost the place to edit', { body: order('') }, 'failed', 0],
])('where the record %s, nothing stale is sent', async (_, reply, state, count) => {
  const { submit, ending, record, writes } = await start({ operations: [SET] });
  record.onRead = inTurn(applies, reply, applies);
  expect([await ending(await submit({ note: 'a' })), writes()]).toEqual([state, count]);
});

test.each([
  ['adds', ADD, 'uncertain', 1],
  ['removes', { action: 'remove', attribute: 'lines' }, 'uncertain', 1],
  ['sets', SET, 'delivered', 2],
])('an unanswered edit that %s ends as it safely can', async (_, operation, state, count) => {
  const { submit, ending, record, writes } = await start({ operations: [operation] });
  record.onWrite = inTurn(appliesAndResets, applies);
  expect([await ending(await submit({ note: 'a' })), writes()]).toEqual([state, count]);
});

test.each([
  ['shop:1', 1],
  ['shop:1?fields=all', 1],
  ['blank:order.xml', 2],
])('an unanswered PUT that adds to %s is made %i time(s) under one key', async (template, count) => {
  const config = { resolvers: { shop: { target: 'shop' }, blank: { folder: 'templates' } } };
  const { submit, record, writes } = await start({ template }, { config, target: { delivery: 'sync' } });
  record.onWrite = inTurn(appliesAndResets, applies);
  for (let round = 0; round < 2; round += 1) await submit({ note: 'a' }, { headers: KEY });
  expect([record.lines(), writes()]).toEqual([['a'], count]);
});

test('a waiting text is not parsed when its attribute has become XML', async () => {
  const target = await startTarget();
  const record = keepRecord(target);
  const folder = writeFolder(orderProject(target.url, {}, { delivery: 'queued' }));
  const before = await startCommand(folder, ['serve', '--port', '0', '--no-courier']);
  const url = `${target.url}/api/1`;
  const edit = { 'ddc.method': 'put', 'ddc.uri.target': url, 'ddc.uri.template': url, 'ddc.profile.in': 'order' };
  const { deliveryId } = (await before.post({ ...edit, ...op('set', 'note', '<line>mine</line>') })).json;
  writeFiles(folder, { 'profiles/order.properties': `${ORDER_PROFILE}o.ItemAttribute.note.Type=XML` });
  const after = await startSink(folder);
  await eventually(async () => (await after.get(`/deliveries/${deliveryId}`)).json.state).toBe('failed');
  expect(record.version).toBe(1);
});

test('a fallback edit keeps a queued one that was delivered while it was reading', async () => {
  const { submit, ending, record, writes } = await start({}, { target: { delivery: 'fallback' } });
  const [secondHasRead, firstIsDelivered] = [latch(), latch()];
  record.onWrite = inTurn(isBusy, (apply) => secondHasRead.opened.then(apply), applies);
  const first = await submit({ note: 'a' });
  await eventually(writes).toBe(2);
  record.onRead = inTurn((read) => {
    const stale = read();
    secondHasRead.open();
    return firstIsDelivered.opened.then(() => stale);
  }, applies);
  const second = submit({ note: 'b' });
  await ending(first);
  firstIsDelivered.open();
  expect([(await second).status, record.lines()]).toEqual([200, ['a', 'b']]);
});
