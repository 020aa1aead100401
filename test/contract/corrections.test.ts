import { expect, test } from 'vitest';
import { errorsOf, json, KEY, startApi } from '../support/api.ts';
import { BROWSER } from '../support/client.ts';
import { stepsOf } from '../support/flows.ts';
import { expectError } from '../support/sink.ts';
import { describeOnStores } from '../support/stores.ts';

const fields = { name: {}, code: {}, lines: { fields: { sku: {}, size: {} } } };
const send = (name, members, more = {}) => ({
  name,
  send: { target: 'api', path: [name], body: { json: members }, reply: { get: { id: 'id' }, errors: 'errors' } },
  ...more,
});
const undo = (name, query = {}) => ({
  undo: { send: { target: 'api', method: 'delete', path: [name, `{${name}.id}`], query } },
});
const FIRST = send('first', { name: '${name}' });
const LAST = send('last', { of: '${first.id}', code: '${code}' });

/** The target numbers its answers, and refuses a member that is "typo". */
async function start(steps, options) {
  const api = await startApi({ fields, steps }, options);
  api.target.reply = ({ body }) => {
    const member = /"(\w+)":"typo"/.exec(body)?.[1];
    return member ? json({ errors: { [member]: 'is wrong' } }, 422) : json({ id: api.target.requests.length });
  };
  return { ...api, post: (entered, headers) => api.submit(entered, { ...KEY, ...headers }) };
}

describeOnStores('a typo after an earlier step', (newStore) => {
  test('is told at its field, and corrected under the same key with no write repeated', async () => {
    const { post, calls } = await start([FIRST, LAST], { config: { store: await newStore() } });
    const refused = await post({ name: 'a', code: 'typo' });
    expect([refused.status, errorsOf(refused), refused.headers['x-idempotency-key-spent']]).toEqual([
      422,
      ['code target: is wrong'],
      undefined,
    ]);
    const answers = await Promise.all([1, 2, 3].map(() => post({ name: 'a', code: 'right' })));
    expect(answers.map(stepsOf)).toEqual(Array(3).fill(['first done', 'last done']));
    expect(calls()).toEqual([
      'POST first {"name":"a"}',
      'POST last {"of":"1","code":"typo"}',
      'POST last {"of":"1","code":"right"}',
    ]);
    expectError(await post({ name: 'a', code: 'other' }), 409, 'idempotency_conflict');
  });
});

test('the page shows no name of a step, and keeps its key', async () => {
  const { submit } = await start([FIRST, LAST]);
  const { text } = await submit(
    { name: 'a', code: 'typo', 'ddc.idempotencykey': 'the-key-of-this-very-page' },
    BROWSER,
  );
  expect(text).toMatch(/Code: is wrong.*the-key-of-this-very-page/s);
  expect(text).not.toMatch(/first|last|Only a part/);
});

test('without a key the answer says that a write stands', async () => {
  const answer = await (await start([FIRST, LAST])).submit({ name: 'a', code: 'typo' });
  expectError(answer, 424, 'partial_failure', /Carried out: first/);
  expect(errorsOf(answer)).toEqual(['code target: is wrong']);
});

test.each([
  ['changed', { name: 'b' }],
  ['no longer called for', {}],
])('a write that is %s and has no undo is refused, and the key holds', async (_, change) => {
  const { post, calls } = await start([{ ...FIRST, when: 'name' }, LAST]);
  await post({ name: 'a', code: 'typo' });
  for (const _again of [1, 2]) {
    const answer = await post({ ...change, code: 'right' });
    expectError(answer, 409, 'idempotency_conflict');
    expect([errorsOf(answer), answer.headers['x-idempotency-key-spent']]).toEqual([
      [expect.stringMatching(/^name alreadySent/)],
      undefined,
    ]);
  }
  expect((await post({ name: 'a', code: 'right' })).status).toBe(200);
  expect(calls().map((call) => call.split(' ')[1])).toEqual(['first', 'last', 'last']);
});

test('a changed write is undone with its earlier values, after what was built on it, and made again', async () => {
  const { post, calls, target } = await start(
    [
      { ...FIRST, ...undo('first', { name: '{name}' }) },
      send('apart', { k: 1 }),
      send('child', { of: '${first.id}' }, undo('child')),
      LAST,
    ],
    { target: { idempotent: true } },
  );
  await post({ name: 'a', code: 'typo' });
  expect((await post({ name: 'b', code: 'right' })).status).toBe(200);
  expect(calls().slice(4)).toEqual([
    'DELETE child/3',
    'DELETE first/1?name=a',
    'POST first {"name":"b"}',
    'POST child {"of":"7"}',
    'POST last {"of":"7","code":"right"}',
  ]);
  expect(new Set(target.requests.map(({ headers }) => headers['idempotency-key'])).size).toBe(9);
});

test('a step that one correction undoes twice has a key for each undo', async () => {
  const steps = [{ ...FIRST, ...undo('first') }, LAST, send('check', { name: '${name}' }, { onError: 'undo' })];
  const { post, calls, target } = await start(steps, { target: { idempotent: true } });
  const answer = target.reply;
  target.reply = (request) => (request.url.endsWith('/check') ? { status: 400 } : answer(request));
  await post({ name: 'a', code: 'typo' });
  await post({ name: 'b', code: 'right' });
  expect(calls().filter((call) => call.startsWith('DELETE'))).toEqual(['DELETE first/1', 'DELETE first/4']);
  expect(new Set(target.requests.map(({ headers }) => headers['idempotency-key'])).size).toBe(target.requests.length);
});

test('nothing is undone if what was built on it cannot be', async () => {
  const { post, calls } = await start([{ ...FIRST, ...undo('first') }, send('child', { of: '${first.id}' }), LAST]);
  await post({ name: 'a', code: 'typo' });
  expectError(await post({ name: 'b', code: 'right' }), 409, 'idempotency_conflict');
  expect(calls()).toHaveLength(3);
});

test('an undo that fails leaves the write standing, and not doubled', async () => {
  const { post, calls, target } = await start([{ ...FIRST, ...undo('first'), onError: 'continue' }, LAST]);
  await post({ name: 'a', code: 'typo' });
  const { reply } = target;
  target.reply = { status: 403 };
  expectError(await post({ name: 'b', code: 'right' }), 424, 'partial_failure');
  target.reply = reply;
  expect((await post({ name: 'b', code: 'right' })).status).toBe(200);
  expect(calls().slice(2, 5)).toEqual(['DELETE first/1', 'DELETE first/1', 'POST first {"name":"b"}']);
});

test('of rows, only those that changed or went are touched', async () => {
  const line = send('line', { sku: '${item.sku}' }, { forEach: 'lines', ...undo('line', { sku: '{item.sku}' }) });
  const rows = (...skus) => Object.fromEntries(skus.map((sku, row) => [`lines[${row}].sku`, sku]));
  const { post, calls } = await start([line]);
  expect(errorsOf(await post(rows('A', 'B', 'C', 'typo')))).toEqual(['lines[3].sku target: is wrong']);
  expect((await post({ ...rows('X', 'B'), 'lines[1].size': 'not sent' })).status).toBe(200);
  expect(calls().slice(4)).toEqual(['DELETE line/3?sku=C', 'DELETE line/1?sku=A', 'POST line {"sku":"X"}']);
});

test('a read is made again only if it asks something else', async () => {
  const read = (name, field) => ({ name, read: { target: 'api', path: [name, `{${field}}`], values: { id: 'id' } } });
  const steps = [
    read('same', 'name'),
    FIRST,
    { ...read('other', 'code'), ifNone: { field: 'code', message: 'Unknown.' } },
    LAST,
  ];
  const { post, calls, target } = await start(steps);
  const { reply } = target;
  target.reply = (request) => (request.url.endsWith('/none') ? { status: 404 } : reply(request));
  expect(errorsOf(await post({ name: 'a', code: 'none' }))).toEqual(['code notFound: Unknown.']);
  await post({ name: 'a', code: 'typo' });
  expect((await post({ name: 'a', code: 'right' })).status).toBe(200);
  expect(calls().filter((call) => !call.includes('last'))).toEqual([
    'GET same/a',
    'POST first {"name":"a"}',
    'GET other/none',
    'GET other/typo',
    'GET other/right',
  ]);
});

test('nothing is corrected past a write whose outcome is unknown', async () => {
  const { post, calls, target } = await start([FIRST, LAST]);
  target.reply = ({ url }) => (url.endsWith('last') ? { status: 500 } : json({ id: 1 }));
  await post({ name: 'a', code: '1' });
  expectError(await post({ name: 'a', code: '2' }), 409, 'idempotency_conflict');
  expect(calls()).toHaveLength(2);
});

test("another form's message comes to this form's field, and its write is undone", async () => {
  const inner = {
    public: false,
    fields: { title: {}, pin: {} },
    steps: [send('a', { t: '${title}' }, undo('a', { t: '{title}' })), send('b', { pin: '${pin}' })],
  };
  const { post, calls } = await start(
    [{ name: 'sub', form: { name: 'inner', fields: { title: 'name', pin: 'code' } } }],
    { files: { 'forms/inner.yaml': inner } },
  );
  expect(errorsOf(await post({ name: 'a', code: 'typo' }))).toEqual(['code target: is wrong']);
  expect((await post({ name: 'b', code: 'right' })).status).toBe(200);
  expect(calls().slice(2)).toEqual(['DELETE a/1?t=a', 'POST a {"t":"b"}', 'POST b {"pin":"right"}']);
});

test('a script counts as changed only if a value that it read has', async () => {
  const source =
    "function callService(context) { return api.rest.v1.post('api', {}, {}, { v: context.getValue('na' + 'me') }).body; }";
  const { post, calls } = await start([{ name: 'first', script: 'write' }, LAST], {
    config: { scripts: { folder: 'scripts', targets: ['api'], limits: { time: '15s' } } },
    files: { 'scripts/write.js': source },
  });
  await post({ name: 'a', code: 'typo' });
  expect(errorsOf(await post({ name: 'b', code: 'right' }))).toEqual([expect.stringMatching(/^name alreadySent/)]);
  expect([(await post({ name: 'a', code: 'right' })).status, calls().length]).toEqual([200, 3]);
});

test("a batch is judged by each row's own reply, and carries its headers", async () => {
  const step = send('line', { sku: '${item.sku}' }, { forEach: 'lines', batch: true });
  const { post, target } = await start([{ ...step, send: { ...step.send, headers: { 'X-Sku': '${item.sku}' } } }], {
    target: { odata: true },
  });
  const part = (body) => `--b\r\nContent-Type: application/http\r\n\r\nHTTP/1.1 200 OK\r\n\r\n${body}\r\n`;
  target.reply = {
    status: 202,
    headers: { 'content-type': 'multipart/mixed; boundary=b' },
    body: `${part('{"id":1}')}${part('{"errors":{"sku":"is wrong"}}')}--b--`,
  };
  const answer = await post({ 'lines[0].sku': 'A', 'lines[1].sku': 'z' });
  expect([errorsOf(answer), stepsOf(answer), answer.json.code]).toEqual([
    ['lines[1].sku target: is wrong'],
    ['line uncertain'],
    'partial_failure',
  ]);
  expect(target.last.body).toMatch(/x-sku: A\r\n.*\{"sku":"A"\}\r\n.*x-sku: z\r\n/s);
});
