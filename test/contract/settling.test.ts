/** @module-tag slow */
import { expect, test } from 'vitest';
import { apiProject, json, KEY, startApi } from '../support/api.ts';
import { eventually, formsink, startCommand } from '../support/cli.ts';
import { inspect, writeFolder } from '../support/project.ts';
import { inTurn, RESET } from '../support/queue.ts';
import { startSink } from '../support/sink.ts';
import { describeOnStores } from '../support/stores.ts';
import { startTarget } from '../support/target.ts';

const BY_STATUS = { path: ['things', '{ref}'], after: '50ms' };
const BY_SEARCH = { path: ['things'], query: { ref: '{ref}' }, found: 'things[0].id', after: '50ms' };
const MISSING = { status: 404 };

/** `writes` and `reads` are the target's replies, in turn. */
async function start(settle, { writes, reads, target, store, form }) {
  const api = await startApi(
    { fields: { ref: {} }, ...(form ?? { body: 'json', settle }) },
    { config: { store }, target: { delivery: 'queued', retry: ['20ms', '20ms'], ...target } },
  );
  const [write, read] = [inTurn(...writes), inTurn(...reads)];
  api.target.reply = (...args) => (args[0].method === 'GET' ? read : write)(...args);
  const methods = () => api.target.requests.map(({ method }) => method).join(' ');
  const ending = async (id) => {
    const status = async () => (await api.sink.get(`/deliveries/${id}`)).json;
    await eventually(async () => (await status()).state).not.toBe('pending');
    return status();
  };
  const post = async (ref = 'a 1') => (await api.submit({ ref })).json.deliveryId;
  return { ...api, methods, ending, post };
}

describeOnStores('a write of unknown outcome', (newStore) => {
  test('is delivered, and not sent again, if the read finds it', async () => {
    const api = await start(BY_STATUS, { store: await newStore(), writes: [RESET], reads: [{}] });
    expect(await api.ending(await api.post())).toMatchObject({ state: 'delivered', result: { status: 'success' } });
    expect(api.calls()).toEqual(['POST things {"ref":"a 1"}', 'GET things/a%201']);
  });

  test('is sent again if it is still missing after the wait, and keeps its place in line', async () => {
    const api = await start(BY_STATUS, { store: await newStore(), writes: [RESET, {}], reads: [MISSING] });
    await api.post('1');
    expect((await api.ending(await api.post('2'))).state).toBe('delivered');
    const [first, second] = ['POST things {"ref":"1"}', 'POST things {"ref":"2"}'];
    expect(api.calls()).toEqual([first, 'GET things/1', 'GET things/1', first, second]);
  });

  test('is settled after its courier died, during the write or during the read', async () => {
    const target = await startTarget();
    const form = { fields: { ref: {} }, body: 'json', settle: BY_STATUS };
    const settings = { delivery: 'queued', timeout: '1s', retry: ['20ms'] };
    const folder = writeFolder(apiProject(target.url, form, { config: { store: await newStore() }, target: settings }));
    let doomed = await startCommand(folder, ['serve', '--port', '0']);
    const kill = () => void doomed.child.kill('SIGKILL');
    target.reply = inTurn(kill, kill, {});
    const { deliveryId } = (await doomed.post({ ref: '1' }, { path: '/forms/f' })).json;
    await doomed.exited;
    doomed = await startCommand(folder, ['courier']);
    await doomed.exited;
    const sink = await startSink(folder);
    await eventually(async () => (await sink.get(`/deliveries/${deliveryId}`)).json.state).toBe('delivered');
    expect(target.requests.map(({ method }) => method)).toEqual(['POST', 'GET', 'GET']);
  });
});

test('a write that shows only later is not sent again', async () => {
  const api = await start(BY_SEARCH, {
    writes: [{ status: 504 }],
    reads: [json({ things: [] }), json({ things: [{ id: 7 }] })],
  });
  expect([(await api.ending(await api.post())).state, api.methods()]).toEqual(['delivered', 'POST GET GET']);
  expect(api.target.last).toMatchObject({ url: '/api/things?ref=a%201', headers: { 'cache-control': 'no-cache' } });
});

const toSignIn =
  (reply) =>
  ({ url }) =>
    url.endsWith('/sign-in') ? reply : { status: 302, headers: { location: '/api/sign-in' } };

test.each([
  ['a 500', BY_STATUS, { status: 500 }],
  ['a 403', BY_STATUS, { status: 403 }],
  ['no answer', BY_STATUS, RESET],
  ['a redirect to a page', BY_STATUS, toSignIn({})],
  ['a redirect to nothing', BY_STATUS, toSignIn(MISSING)],
  ['a search that is redirected', BY_SEARCH, toSignIn(json({}))],
  ['a search that is missing', BY_SEARCH, MISSING],
  ['an HTML page', BY_SEARCH, { body: '<html><body>Maintenance</body></html>' }],
  ['half a document', BY_SEARCH, { body: '{"things":[' }],
  ['no document', BY_SEARCH, {}],
  ['a member that comes twice', BY_SEARCH, { body: '{"things":[{"id":1}],"things":[]}' }],
  ['a count of 0', { ...BY_SEARCH, found: 'total' }, json({ total: 0 })],
  [
    'a SOAP fault',
    { ...BY_SEARCH, found: '//thing' },
    { body: '<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Body><Fault/></Body></Envelope>' },
  ],
])('%s tells nothing, so the write ends uncertain', async (_, settle, reply) => {
  const api = await start(settle, { writes: [RESET, {}], reads: [reply] });
  expect((await api.ending(await api.post())).state).toBe('uncertain');
  expect(api.methods()).toMatch(/^POST( GET){3,}$/);
});

test('an unclear read is repeated, and does not stand for the wait', async () => {
  const api = await start(BY_STATUS, { writes: [RESET, {}], reads: [{ status: 503 }, MISSING] });
  expect([(await api.ending(await api.post())).state, api.methods()]).toEqual(['delivered', 'POST GET GET GET POST']);
});

test('a write that never arrives fails when its tries are used up', async () => {
  const api = await start(BY_STATUS, { writes: [RESET], reads: [MISSING], target: { retry: ['20ms'] } });
  expect([(await api.ending(await api.post())).state, api.methods()]).toEqual(['failed', 'POST GET GET POST GET GET']);
});

test.each([
  ['delivered', {}, 'POST POST POST GET'],
  ['failed', MISSING, 'POST POST POST GET GET'],
])('a 409 that outlasts the tries after an unanswered one is %s, as the read says', async (state, read, methods) => {
  const api = await start(BY_STATUS, { writes: [RESET, { status: 409 }], reads: [read], target: { idempotent: true } });
  expect([(await api.ending(await api.post())).state, api.methods()]).toEqual([state, methods]);
});

test('no read is made without its value, since it would find other posts', async () => {
  const api = await start(BY_SEARCH, { writes: [RESET], reads: [json({ things: [{ id: 7 }] })] });
  expect([(await api.ending(await api.post(''))).state, api.methods()]).toEqual(['uncertain', 'POST']);
});

test.each([
  ['no answer', RESET],
  ['a 502', { status: 502 }],
])('a fallback post is settled after %s', async (_, reply) => {
  const api = await start(BY_STATUS, { writes: [reply], reads: [{}], target: { delivery: 'fallback' } });
  expect([(await api.ending(await api.post())).state, api.methods()]).toEqual(['delivered', 'POST GET']);
});

test("a flow's queued step is settled", async () => {
  const send = { target: 'api', path: ['things'], body: 'json', settle: BY_STATUS };
  const form = { steps: [{ name: 'order', send }] };
  const api = await start(undefined, { form, writes: [RESET, {}], reads: [MISSING] });
  await api.post();
  await eventually(api.methods).toBe('POST GET GET POST');
});

test.each([
  [200, {}],
  [502, MISSING],
])('a visitor who waits for a sync target gets %i, as the read says', async (status, read) => {
  const api = await start(BY_STATUS, { writes: [RESET], reads: [read], target: { delivery: 'sync' } });
  expect([(await api.submit({ ref: '1' }, KEY)).status, api.methods()]).toEqual([status, 'POST GET']);
});

test("the wait holds, also against an operator's retry", async () => {
  const api = await start({ ...BY_STATUS, after: '1h' }, { writes: [RESET], reads: [MISSING] });
  const id = await api.post();
  const shown = async () => JSON.parse((await formsink(api.folder, 'deliveries', 'show', id)).stdout);
  const outcomes = async () => (await shown()).attempts.map(({ outcome }) => outcome);
  await eventually(outcomes).toEqual(['unknown', 'absent']);
  await formsink(api.folder, 'deliveries', 'retry', id);
  await eventually(outcomes).toEqual(['unknown', 'absent', 'absent']);
  expect(Date.parse((await shown()).due)).toBeGreaterThan(Date.now() + 3_000_000);
});

test('an operator can send one that ended uncertain', async () => {
  const api = await start(BY_STATUS, { writes: [RESET, {}], reads: [{ status: 500 }] });
  const id = await api.post();
  await api.ending(id);
  await formsink(api.folder, 'deliveries', 'retry', id);
  expect([(await api.ending(id)).state, api.methods()]).toEqual(['delivered', 'POST GET GET GET POST']);
});

test.each([
  [{ path: ['things'] }, {}, /the same for every post/],
  [{ path: ['{rfe}'] }, {}, /no field "rfe"/],
  [{ ...BY_STATUS, found: '//x:thing' }, {}, /namespaces/],
  [BY_STATUS, { methods: ['post'] }, /does not allow get/],
])('check refuses the settle %j', async (settle, target, message) => {
  const form = { fields: { ref: {} }, body: 'json', settle };
  const { problems } = await inspect(apiProject('http://127.0.0.1:1', form, { target }));
  expect(problems).toEqual([expect.stringMatching(message)]);
});

test('the repeat of a flow goes on after an unanswered step, once the read finds it', async () => {
  const send = { target: 'api', path: ['things'], body: 'json' };
  const steps = [
    { name: 'order', send: { ...send, settle: BY_STATUS } },
    { name: 'pay', send: { ...send, path: ['payments'] } },
  ];
  const api = await start(undefined, {
    form: { steps },
    writes: [RESET, {}],
    reads: [MISSING, MISSING, {}],
    target: { delivery: 'sync' },
  });
  const states = [];
  for (let round = 0; round < 3; round += 1) states.push((await api.submit({ ref: '1' }, KEY)).json.status);
  expect([states, api.methods()]).toEqual([['error', 'error', 'success'], 'POST GET GET GET POST']);
  expect(api.target.last.url).toBe('/api/payments');
});

test('a step that was found gives later steps no empty value in place of its lost reply', async () => {
  const send = { target: 'api', path: ['things'], body: 'json' };
  const steps = [
    { name: 'order', send: { ...send, settle: BY_STATUS, reply: { get: { id: 'id' } } } },
    { name: 'pay', send: { ...send, body: { json: { order: '${order.id}' } } } },
  ];
  const api = await start(undefined, {
    form: { steps },
    writes: [RESET, {}],
    reads: [{}],
    target: { delivery: 'sync' },
  });
  expect([(await api.submit({ ref: '1' })).json.code, api.methods()]).toEqual(['partial_failure', 'POST GET']);
});
