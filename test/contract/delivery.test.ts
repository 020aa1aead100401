/** @module-tag slow */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { eventually, startCommand } from '../support/cli.ts';
import { order, orderProject, SECRET, writeFiles, writeFolder } from '../support/project.ts';
import { inTurn, RESET, startQueue } from '../support/queue.ts';
import { expectError, op, startSink } from '../support/sink.ts';
import { describeOnPostgres, describeOnStores } from '../support/stores.ts';
import { freePort } from '../support/system.mjs';
import { latch, startTarget } from '../support/target.ts';

const status = (code, headers?) => ({ status: code, headers });
const FAULT = {
  status: 500,
  body: '<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Body><Fault/></Body></Envelope>',
};

describeOnStores('a queued submission', (newStore) => {
  test('is answered with 202, and later gives its result', async () => {
    const { post, target, status: statusOf, settles, sink } = await startQueue(await newStore());
    const { opened, open } = latch();
    target.reply = () => opened;
    const state = {
      'ddc.state.operation.a': 'action=set,renderParameterName=a,condition=success',
      'ddc.state.value.a': '1',
    };
    const { status, json, cookie } = await post({
      ...op('get', 'id'),
      'ddc.passback.a': ['1', '2'],
      'ddc.resultheaders': 'ETag',
      ...state,
    });
    const passbackData = { a: ['1', '2'] };
    expect([status, json]).toEqual([
      202,
      {
        status: 'queued',
        deliveryId: expect.stringMatching(/^[0-9a-f]{32}$/),
        resultAttributeData: {},
        passbackData,
        resultHeaderData: {},
      },
    ]);
    expect([await statusOf(json.deliveryId), cookie]).toEqual([{ state: 'pending', result: json }, expect.any(String)]);
    open({ status: 201, headers: { etag: '"1"' }, body: order('', '7') });
    await settles(json.deliveryId).toBe('delivered');
    expect((await statusOf(json.deliveryId)).result).toEqual({
      status: 'success',
      httpStatusCode: 201,
      resultAttributeData: { id: '7' },
      passbackData,
      resultHeaderData: { ETag: '"1"' },
    });
    expectError(await sink.get(`/deliveries/${'0'.repeat(32)}`), 404, 'not_found');
  });

  test('keeps its order with others for the same URL, through retries and two couriers', async () => {
    const { queue, target, settles, notes, folder } = await startQueue(await newStore());
    await startSink(folder);
    target.reply = inTurn(status(503), {}, status(429), RESET, {});
    const ids = [];
    for (const note of ['1', '2', '3', '4']) ids.push(await queue(note, { 'ddc.method': 'put' }));
    await settles(ids.at(-1)).toBe('delivered');
    expect(notes()).toEqual(['1', '1', '2', '2', '2', '3', '4']);
  });

  test.each([
    ['post', 'uncertain', 1],
    ['put', 'delivered', 2],
  ])('that is a %s whose courier is killed in mid-send ends %s', async (method, state, calls) => {
    const target = await startTarget();
    const folder = writeFolder(
      orderProject(target.url, { store: await newStore() }, { delivery: 'queued', timeout: '1s', retry: ['50ms'] }),
    );
    const sink = await startCommand(folder, ['serve', '--port', '0', '--no-courier']);
    const doomed = await startCommand(folder, ['courier']);
    target.reply = inTurn(() => void doomed.child.kill('SIGKILL'), {});
    const { deliveryId } = (await sink.post({ 'ddc.method': method, 'ddc.uri.target': `${target.url}/api/1` })).json;
    await doomed.exited;
    await startSink(folder);
    await eventually(async () => (await sink.get(`/deliveries/${deliveryId}`)).json.state).toBe(state);
    expect(target.requests).toHaveLength(calls);
  });
});

describe('the courier', () => {
  test.each([
    ['retries 408, 429 and 503', 'post', false, [status(408), status(429), status(503), {}], 'delivered', 4],
    ['takes any other 4xx as final', 'post', false, [status(422)], 'failed', 1],
    ['takes a SOAP fault as final', 'put', false, [FAULT], 'failed', 1],
    ['gives up at the end of the schedule', 'post', false, [status(503)], 'failed', 6],
    ['does not repeat a POST that got no answer', 'post', false, [RESET], 'uncertain', 1],
    ['does not repeat a POST that got a server error', 'post', false, [status(504)], 'uncertain', 1],
    ['repeats them for an idempotent target', 'post', true, [RESET, status(500), {}], 'delivered', 3],
    ['cannot tell if a repeated DELETE finds nothing', 'delete', false, [RESET, status(404)], 'uncertain', 2],
  ])('%s', async (_, method, idempotent, replies, state, calls) => {
    const { queue, target, settles } = await startQueue(undefined, { idempotent });
    target.reply = inTurn(...replies);
    await settles(await queue('a', { 'ddc.method': method })).toBe(state);
    const keys = target.requests.map(({ headers }) => headers['idempotency-key']);
    expect(keys).toEqual(Array(calls).fill(keys[0] ?? 'a key'));
  });

  test('waits as long as Retry-After says', async () => {
    const { queue, target, settles } = await startQueue();
    const times = [];
    target.reply = () => (times.push(Date.now()) === 1 ? status(429, { 'retry-after': '1' }) : {});
    await settles(await queue('a')).toBe('delivered');
    expect(times[1] - times[0]).toBeGreaterThanOrEqual(1000);
  });

  test('bounds its calls to a target, and a hung one holds up no other', async () => {
    const other = await startTarget();
    const hung = await startTarget();
    const targets = {
      hung: { url: hung.url, delivery: 'queued', queueConcurrency: 3 },
      other: { url: other.url, delivery: 'queued' },
    };
    const { queue, settles } = await startQueue(undefined, {}, { config: { targets } });
    const { opened, open } = latch();
    hung.reply = () => opened;
    const ids = await Promise.all(
      [1, 2, 3, 4, 5, 6].map((path) => queue('a', { 'ddc.uri.target': `${hung.url}/${path}` })),
    );
    await settles(await queue('b', { 'ddc.uri.target': other.url })).toBe('delivered');
    await eventually(() => hung.requests.length).toBe(3);
    open({});
    for (const id of ids) await settles(id).toBe('delivered');
  });

  test('only probes a target that is down, so that the waiting keep their attempts', async () => {
    const { queue, target, settles } = await startQueue(undefined, { retry: ['400ms', '400ms', '400ms'] });
    target.reply = status(503);
    const ids = [await queue('first')];
    await eventually(() => target.requests.length).toBe(1);
    for (let path = 0; path < 30; path += 1)
      ids.push(await queue('a', { 'ddc.uri.target': `${target.url}/api/${path}` }));
    await sleep(500);
    expect(target.requests.length).toBeLessThan(15);
    target.reply = {};
    for (const id of ids) await settles(id).toBe('delivered');
  });
});

describe('a status in notApplied', () => {
  test.each([
    ['queued', 502, 'delivered', 2],
    ['queued', 423, 'delivered', 2],
    ['queued', 504, 'uncertain', 1],
    ['fallback', 502, 'delivered', 2],
  ])('leaves a %s POST that got %i %s', async (delivery, code, state, calls) => {
    const { queue, target, settles } = await startQueue(undefined, { delivery, notApplied: [423, 502] });
    target.reply = inTurn(status(code), {});
    await settles(await queue('a')).toBe(state);
    expect(target.requests).toHaveLength(calls);
  });
});

describeOnStores('a queue at limits.queue', (newStore) => {
  const config = { limits: { queue: 2 } };

  test('answers 503 and leaves the key free, until there is room', async () => {
    const { post, queue, target, settles, notes } = await startQueue(await newStore(), {}, { config });
    const { opened, open } = latch();
    target.reply = () => opened;
    const keyed = (note) => post({ ...op('set', 'note', note), 'ddc.idempotencykey': note });
    const [first, second] = [await keyed('1'), await queue('2')];
    expectError(await keyed('3'), 503, 'overloaded', /limits.queue is 2/);
    expect((await keyed('1')).json).toEqual(first.json);
    open({});
    await settles(second).toBe('delivered');
    await settles((await keyed('3')).json.deliveryId).toBe('delivered');
    expect(notes()).toEqual(['1', '2', '3']);
  });

  test('lets fallback send at once, and still keeps an uncertain POST', async () => {
    const settings = { delivery: 'fallback', ordered: false, retry: ['1h'] };
    const { post, queue, target, settles } = await startQueue(await newStore(), settings, { config });
    target.reply = inTurn(status(503), status(503), status(503), {}, RESET);
    for (const ours of [202, 202, 503, 200]) expect((await post({})).status).toBe(ours);
    await settles(await queue('a')).toBe('uncertain');
  });
});

describe('fallback', () => {
  test.each([
    [status(201), 200, undefined],
    [status(400), 424, undefined],
    [status(500), 502, undefined],
    [status(429), 202, 'delivered'],
    [status(503), 202, 'delivered'],
    [RESET, 202, 'uncertain'],
  ])('answers %j with %i', async (reply, ours, state) => {
    const { post, target, settles } = await startQueue(undefined, { delivery: 'fallback' });
    target.reply = inTurn(reply, {});
    const { status, json } = await post({});
    expect(status).toBe(ours);
    if (state) await settles(json.deliveryId).toBe(state);
    const keys = target.requests.map(({ headers }) => headers['idempotency-key']);
    expect(keys).toEqual(Array(state === 'delivered' ? 2 : 1).fill(keys[0]));
  });

  test('does not overtake a write that waits for the same URL', async () => {
    const { queue, target, settles, notes } = await startQueue(undefined, { delivery: 'fallback', retry: ['1s'] });
    target.reply = inTurn(status(503), {});
    await queue('1');
    await settles(await queue('2')).toBe('delivered');
    expect(notes()).toEqual(['1', '1', '2']);
  });
});

test('a waiting submission is encrypted, and goes out with the secret, credentials and address of its day', async () => {
  const settings = (token) => ({
    delivery: 'fallback',
    retry: Array(99).fill('100ms'),
    allowUnsigned: true,
    auth: { type: 'bearer', token },
  });
  const gone = `http://127.0.0.1:${await freePort()}`;
  const folder = writeFolder(orderProject(gone, {}, settings('old-token')));
  const restartWith = async (url, secret) => {
    writeFiles(folder, orderProject(url, { secret }, settings('new-token')));
    return startSink(folder);
  };
  const first = await startSink(folder);
  const fields = {
    'ddc.method': 'post',
    'ddc.uri.target': `${gone}/api/PRIVATE?a=1`,
    'ddc.uri.template': 'data:,<PRIVATE/>',
    'ddc.passback.a': 'PRIVATE',
    'ddc.idempotencykey': 'PRIVATE',
  };
  expect((await first.post(fields)).status).toBe(202);
  const stored = readdirSync(join(folder, '.formsink')).map((name) =>
    readFileSync(join(folder, '.formsink', name), 'latin1'),
  );
  expect(stored.join() + JSON.stringify(first.log)).not.toMatch(/PRIVATE|old-token/);
  await first.app.close();

  const rotating = await restartWith(gone, ['a newer secret for the tests', SECRET]);
  await eventually(() => rotating.log.map(({ msg }) => msg)).toContain('records sealed under the newest secret');
  await rotating.app.close();
  const moved = await startTarget();
  await restartWith(moved.url, 'a newer secret for the tests');
  await eventually(() => moved.requests).toMatchObject([
    {
      url: '/api/PRIVATE?a=1',
      body: expect.stringContaining('<PRIVATE/>'),
      headers: { authorization: 'Bearer new-token' },
    },
  ]);
});

describeOnPostgres('replicas', (newStore, server) => {
  test('share the rate limit and large state', async () => {
    const { post, folder } = await startQueue(await newStore(), {}, { config: { limits: { rate: '3/min' } } });
    const replica = await startSink(folder);
    const { cookie } = await post({
      'ddc.state.operation.a': 'action=set,renderParameterName=a',
      'ddc.state.value.a': 'x'.repeat(9000),
    });
    expect((await replica.get('/state', { cookie })).json.renderParameters.a[0]).toHaveLength(9000);
    expect([(await post({})).status, (await replica.get('/state')).status]).toEqual([202, 429]);
  });

  test('answer 503 while the store is down, except to synchronous posts without a key, and then recover', async () => {
    const { url } = await startTarget();
    const dead = `http://127.0.0.1:${await freePort()}`;
    const targets = {
      sync: { url: `${url}/sync` },
      fallback: { url: `${url}/fallback`, delivery: 'fallback' },
      queued: { url: `${url}/queued`, delivery: 'queued' },
      dead: { url: dead, delivery: 'fallback' },
    };
    const { post } = await startQueue(await newStore(), {}, { config: { targets, limits: {} } });
    const to = async (target, fields) => (await post({ 'ddc.uri.target': targets[target].url, ...fields })).status;
    expect(await to('queued')).toBe(202);
    await server.crash();
    const during = [
      await to('sync'),
      await to('fallback'),
      await to('queued'),
      await to('dead'),
      await to('sync', { 'ddc.idempotencykey': 'k' }),
    ];
    await server.start();
    expect([during, await to('queued')]).toEqual([[200, 200, 503, 503, 503], 202]);
  });
});

test('a full store gives 503, and keeps what it has', async () => {
  const target = await startTarget();
  const folder = writeFolder(orderProject(target.url, {}, { delivery: 'queued' }));
  // A limit on file size, with its signal ignored, fails writes as a full disk does.
  const limited = ['sh', '-c', 'trap "" XFSZ; ulimit -f 2000; exec "$@"', 'sh'];
  const sink = await startCommand(folder, ['serve', '--port', '0', '--no-courier'], { prefix: limited });
  const post = (size) =>
    sink.post({
      'ddc.method': 'post',
      'ddc.uri.target': `${target.url}/api/1`,
      'ddc.uri.template': `data:,<a>${'x'.repeat(size)}</a>`,
    });
  expect((await post(1)).status).toBe(202);
  expectError(await post(3e6), 503, 'overloaded', /store/);
  expect((await post(2)).status).toBe(202);
  await startSink(folder);
  await eventually(() => target.requests.map(({ body }) => body.split('\n')[1])).toEqual(['<a>x</a>', '<a>xx</a>']);
});
