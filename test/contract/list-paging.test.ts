import { expect, onTestFinished, test, vi } from 'vitest';
import { json, startApi } from '../support/api.ts';
import { expectError } from '../support/sink.ts';

const ROWS = Array.from({ length: 7 }, (_, id) => ({ id }));
const ALL = ROWS.map(({ id }) => String(id));

async function start({ source = '/api/rows', ...list }, { form = {}, target, config } = {}) {
  const api = await startApi(form, {
    target,
    config: (url) => ({
      lists: { all: { source: url + source, items: 'rows', values: { id: 'id' }, ...list } },
      ...config,
    }),
  });
  const get = (query = '') => api.sink.get(`/lists/all${query}`);
  return { ...api, get, ids: async (query) => (await get(query)).json.items.map(({ id }) => id) };
}

/** Three to a page, with every way of telling the next one. */
function paged({ url }) {
  const query = new URL(url, 'http://t').searchParams;
  const from = Number(query.get('$skip') ?? (Number(query.get('p') ?? 1) - 1) * 3);
  const next = from + 3 < ROWS.length ? `/api/rows?$skip=${from + 3}` : null;
  const link = `</api/rows?a=1,2>; rel=prev; title="next, <x>"${next ? `, <http://inner.example${next}>; rel="last next"` : ''}`;
  return json({ rows: ROWS.slice(from, from + 3), more: next }, 200, { link });
}

test.each([
  ['link', ['rows?q=a%20b', 'rows?$skip=3', 'rows?$skip=6']],
  [{ next: 'more' }, ['rows?q=a%20b', 'rows?$skip=3', 'rows?$skip=6']],
  [{ offset: '$skip' }, ['rows?q=a%20b', ...[3, 6, 7].map((count) => `rows?q=a%20b&$skip=${count}`)]],
  [{ page: 'p' }, ['rows?q=a%20b', ...[2, 3, 4].map((count) => `rows?q=a%20b&p=${count}`)]],
])('paging by %j reads a list to its end', async (paging, paths) => {
  const { ids, target, calls } = await start({ source: '/api/rows?q=a%20b', paging });
  target.reply = paged;
  expect([await ids(), calls()]).toEqual([ALL, paths.map((path) => `GET ${path}`)]);
});

test.each([
  ['a target that ignores the parameter', { offset: 'other' }, paged, 502, /same page twice/],
  ['a link out of the target', { next: 'more' }, json({ rows: [], more: '/secret' }), 403, /outside its target/],
  ['pages without end', { page: 'p' }, ({ url }) => json({ rows: [{ id: url }] }), 413, /limits.links/],
  [
    'a later page that fails',
    { page: 'p' },
    (seen) => (seen.url.includes('p=') ? { status: 500 } : paged(seen)),
    502,
    /500/,
  ],
])('%s is an error, not a shorter list', async (_, paging, reply, status, message) => {
  const { get, target } = await start({ paging }, { config: { limits: { links: 5 } } });
  target.reply = reply;
  const answer = await get();
  expect([answer.status, answer.json.message]).toEqual([status, expect.stringMatching(message)]);
});

test.each([
  [json({ rows: ROWS }, 200, { link: '<?p=2>; rel="next"' }), true],
  [json({ rows: ROWS, next: '?p=2' }), true],
  [json({ rows: ROWS, total_count: 30 }), true],
  [json({ rows: ROWS, next: null, total_count: 7 }), false],
])('without paging, %j looks cut short: %s', async (reply, isCut) => {
  const { get, target, sink } = await start({});
  target.reply = reply;
  await get();
  expect((await get()).json.warnings).toEqual(isCut ? [expect.stringMatching(/cut short.*paging/)] : undefined);
  expect(sink.log.filter(({ list }) => list === 'all')).toHaveLength(Number(isCut));
});

test('items that selects nothing is not taken for an empty list without a word', async () => {
  const { get, target } = await start({});
  target.reply = json({ row: ROWS });
  expect((await get()).json).toMatchObject({ total: 0, warnings: [expect.stringMatching(/has no rows/)] });
});

test('a list asks with a body that takes its parameters and the environment', async () => {
  vi.stubEnv('SHOP', 'a${q}');
  onTestFinished(() => vi.unstubAllEnvs());
  const { ids, get, target, calls } = await start({
    method: 'post',
    parameters: { q: {}, most: { default: 5 } },
    headers: { 'X-Q': '${q}' },
    body: { json: { query: '{ rows }', variables: { q: '${q}', most: '${most:number}', shop: '${SHOP}' } } },
    cache: '1m',
  });
  target.reply = json({ rows: ROWS });
  for (const query of ['?q=%22', '?q=b', '?q=%22']) expect(await ids(query)).toEqual(ALL);
  expect(calls()).toEqual(
    ['\\"', 'b'].map((q) => `POST rows {"query":"{ rows }","variables":{"q":"${q}","most":5,"shop":"a\${q}"}}`),
  );
  expect(target.last.headers).toMatchObject({ 'x-q': 'b', 'content-type': 'application/json' });
  expectError(await get('?most=x'), 400, 'bad_parameter', /most/);
  target.reply = json({ errors: [{ message: 'No.' }] });
  expectError(await get('?q=c'), 424, 'target_rejected', /No\./);
});

test.each(['propfind', 'report'])('a list asks by %s, and reads XML', async (method) => {
  const { ids, target } = await start(
    {
      method,
      headers: { Depth: 1 },
      body: '<propfind xmlns="DAV:"/>',
      namespaces: { d: 'DAV:' },
      items: '//d:response',
      values: { id: 'd:href' },
    },
    { target: { methods: ['post', method] } },
  );
  target.reply = { status: 207, body: '<multistatus xmlns="DAV:"><response><href>/a</href></response></multistatus>' };
  expect(await ids()).toEqual(['/a']);
  expect(target.last).toMatchObject({
    method: method.toUpperCase(),
    headers: { depth: '1' },
    body: expect.stringContaining('<propfind'),
  });
});

test("a choice has the options of all of a list's pages", async () => {
  const { sent, target } = await start(
    { paging: 'link' },
    { form: { fields: { pick: { options: { list: 'all' } } }, body: 'json' } },
  );
  target.reply = paged;
  expect(await sent({ pick: '6' })).toBe('{"pick":"6"}');
});
