import { describe, expect, test } from 'vitest';
import { json, KEY, startApi } from '../support/api.ts';
import { BROWSER } from '../support/client.ts';
import { expectError } from '../support/sink.ts';

const EDIT = {
  method: 'put',
  path: ['things', '{id}'],
  fields: { id: { hidden: true, required: true, type: 'integer' }, title: { default: 'New' }, note: {} },
  body: { json: { title: '${title}', note: '${note:keep}' } },
  prefill: { public: true, values: { title: 'title', note: 'note' } },
};

/** A target with the records 7 and 8, which a PUT replaces. */
async function start(form = {}, { record = { title: 'Old <b>', note: 'Kept' }, etags = false, ...options } = {}) {
  const api = await startApi({ ...EDIT, ...form }, options);
  const held = { record, version: 1 };
  api.target.reply = ({ method, url, body, headers }) => {
    if (!/\/[78]$/.test(url)) return { status: 404 };
    if (method === 'GET') return json(held.record, 200, etags ? { etag: `"${held.version}"` } : {});
    if (etags && headers['if-match'] !== `"${held.version}"`) return { status: 412 };
    Object.assign(held, { record: JSON.parse(body), version: held.version + 1 });
    return { status: 204 };
  };
  const open = async (query = 'id=7') => (await api.sink.get(`/forms/f?${query}`, { accept: 'application/json' })).json;
  const save = (page, entered, headers) => api.submit({ id: '7', ...page.tokens, ...entered }, headers);
  return { ...api, held, open, save };
}

test('the page opens with its record, as text', async () => {
  const { sink, target } = await start();
  expect((await sink.get('/forms/f?id=7', BROWSER)).text).toMatch(
    /value="Old &lt;b&gt;".*value="Kept".*name="_version" value="v1\./s,
  );
  expect(target.last.headers['accept-encoding']).toBe('identity');
});

test.each(['id=9', '', 'id=x', 'id=..'])('the page for %j is 404', async (query) => {
  expectError(await (await start()).sink.get(`/forms/f?${query}`, { accept: 'application/json' }), 404, 'not_found');
});

test('each value is shown as it would be typed, so that saving changes nothing', async () => {
  const fields = {
    price: { type: 'money' },
    count: { type: 'integer' },
    day: { type: 'date', format: 'DD.MM.YYYY' },
    odata: { type: 'date' },
    at: { type: 'time' },
    done: { type: 'checkbox' },
    tags: { options: [1, 2, 3], multiple: true },
    none: { default: 'x' },
    lines: { fields: { sku: {} } },
  };
  const record = {
    price: 12.5,
    count: '3.00',
    day: '2030-01-02T23:30:00-05:00',
    odata: '/Date(0)/',
    at: '09:05:00',
    done: true,
    tags: [1, 3],
    none: null,
    rows: [{ s: 'A' }, { s: 'B' }],
  };
  const values = {
    ...Object.fromEntries(Object.keys(fields).map((name) => [name, name])),
    lines: { items: 'rows', values: { sku: 's' } },
  };
  const { open, save, held } = await start(
    { fields: { id: EDIT.fields.id, ...fields }, body: 'json', prefill: { public: true, values } },
    { record },
  );
  const page = await open();
  expect(page.values).toMatchObject({
    price: ['12.50'],
    count: ['3'],
    day: ['02.01.2030'],
    none: [],
    'lines[1].sku': ['B'],
  });
  expect(page.html).toMatch(/checked.*name="lines\[1\]\.sku"[^>]*value="B"/s);
  await save(page, { ...page.values, lines: undefined });
  expect(held.record).toEqual({
    id: 7,
    price: 12.5,
    count: 3,
    day: '2030-01-02',
    odata: '1970-01-01',
    at: '09:05',
    done: true,
    tags: ['1', '3'],
    lines: [{ sku: 'A' }, { sku: 'B' }],
  });
});

describe.each([true, false])('with ETags: %s', (etags) => {
  test('of two who save at once, one gets 412 and keeps what was typed', async () => {
    const { open, save, held } = await start({}, { etags });
    const pages = [await open(), await open()];
    const answers = await Promise.all(pages.map((page, index) => save(page, { title: `Mine ${index}` }, BROWSER)));
    const lost = answers.findIndex(({ status }) => status === 412);
    expect([answers[1 - lost]?.status, held.record.title]).toEqual([200, `Mine ${1 - lost}`]);
    expect(answers[lost].text).toMatch(new RegExp(`Someone has changed.*value="Mine ${lost}"`, 's'));
    expect(answers[lost].text).toContain(pages[lost].tokens._version);
  });

  test('a repeat of a save gets its result, though the record has changed by it', async () => {
    const { open, save, held } = await start({}, { etags });
    const page = await open();
    const answers = [await save(page, { title: 'Mine' }), await save(page, { title: 'Mine' })];
    expect([answers.map(({ status }) => status), held.version]).toEqual([[200, 200], 2]);
  });
});

test('a change between the check and the write is refused by the target', async () => {
  const { open, save, held, target } = await start({}, { etags: true });
  const page = await open();
  const { reply } = target;
  target.reply = (request) => {
    if (request.method === 'PUT') held.version += 1;
    return reply(request);
  };
  expectError(await save(page, { title: 'Mine' }), 412, 'precondition_failed', /Someone has changed/);
});

test("a version that is forged, or another record's, is refused", async () => {
  const { open, save, held } = await start();
  for (const page of [{ tokens: { _version: 'v1.a.b.c' } }, await open('id=8')])
    expectError(await save(page, { title: 'Mine' }), 412, 'precondition_failed');
  expect(held.version).toBe(1);
});

test('with version, only that member counts', async () => {
  const { open, save, held } = await start(
    { prefill: { ...EDIT.prefill, version: 'rev' } },
    { record: { rev: 1, now: 1 } },
  );
  const [first, second] = [await open(), await open()];
  held.record = { rev: 1, now: 2 };
  expect((await save(first, { title: 'Mine' })).status).toBe(200);
  held.record = { rev: 2 };
  expect((await save(second, { title: 'Mine' })).status).toBe(412);
});

test('a form with template: self reads its set operations backwards', async () => {
  const operations = ['title', 'note'].map((name) => ({ action: 'set', attribute: name, field: name }));
  const { open, save, held } = await start(
    { body: undefined, template: 'self', profile: 'p', operations, prefill: { public: true } },
    {
      record: { title: 'Old', note: 'Kept', other: 1 },
      etags: true,
      config: { profiles: 'profiles' },
      files: {
        'profiles/p.properties': 'p.Type=BasicJSONSelection\np.ItemAttribute.title=title\np.ItemAttribute.note=note',
      },
    },
  );
  const page = await open();
  await save(page, { ...page.values, title: 'New' });
  expect(held.record).toEqual({ title: 'New', note: 'Kept', other: 1 });
});

test('a flow that has changed the record itself goes on after a correction', async () => {
  const { method, path, body, fields, prefill } = EDIT;
  const steps = [
    { name: 'save', send: { target: 'api', method, path, body } },
    {
      name: 'tell',
      send: { target: 'api', path: ['tell'], body: { json: { code: '${code:number}' } }, reply: { statuses: [404] } },
    },
  ];
  const { open, save, held } = await start({
    method: undefined,
    path: undefined,
    body: undefined,
    fields: { ...fields, code: {} },
    steps,
    prefill: { ...prefill, read: { target: 'api', path } },
  });
  const page = await open();
  expect((await save(page, { title: 'Mine', code: 'x' }, KEY)).status).toBe(422);
  expect([(await save(page, { title: 'Mine', code: '1' }, KEY)).status, held.version]).toEqual([200, 2]);
});

test('a long form opens and saves a record that is named by one of the options of a list', async () => {
  const { sink, target, held, open } = await start(
    {
      fields: { ...EDIT.fields, id: { hidden: true, required: true, options: { list: 'things', value: 'id' } } },
      pages: [
        { title: 'One', fields: ['title'] },
        { title: 'Two', fields: ['note'] },
      ],
      drafts: { keep: '1d' },
    },
    { config: (url) => ({ lists: { things: { source: `${url}/api/all`, items: 'things', values: { id: 'id' } } } }) },
  );
  const { reply } = target;
  target.reply = (request) => (request.url.endsWith('/all') ? json({ things: [{ id: 7 }] }) : reply(request));
  const page = await sink.get('/forms/f?id=7', BROWSER);
  expect([page.status, page.text]).toEqual([200, expect.stringContaining('value="Old &lt;b&gt;"')]);
  expect((await open()).tokens).toHaveProperty('_version');
  // The target has this record, but the list does not offer it.
  expect((await sink.get('/forms/f?id=8', BROWSER)).status).toBe(404);
  const { id } = (await sink.post({ id: '7', title: 'Mine' }, { path: '/forms/f/drafts' })).json;
  expect((await sink.post({ title: 'Mine' }, { path: `/drafts/${id}/submit` })).status).toBe(200);
  expect(held.record).toEqual({ title: 'Mine', note: 'Kept' });
});
