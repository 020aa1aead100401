import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Keyring } from '../../shared/base/secret/keyring.ts';
import { Store } from '../../shared/io/store/store.ts';
import { purge, reseal } from '../../shared/io/store/upkeep.ts';
import { apiProject, json } from '../support/api.ts';
import { eventually } from '../support/cli.ts';
import { BROWSER, call } from '../support/client.ts';
import { startIssuer } from '../support/identity.ts';
import { APPLICATION, draftsAt, startLongForm } from '../support/long-forms.ts';
import { MULTIPART, multipart } from '../support/multipart.mjs';
import { inspect, SECRET, writeFolder } from '../support/project.ts';
import { expectError, startSink } from '../support/sink.ts';
import { describeOnStores } from '../support/stores.ts';
import { latch } from '../support/target.ts';

const SCAN = { bytes: randomBytes(100_000), filename: 'scan.pdf' };
const upload = ({ url }, id, fields) =>
  call(`${url}/drafts/${id}`, { method: 'PATCH', headers: { 'content-type': MULTIPART }, body: multipart(fields) });

function useStore(url) {
  const store = new Store(url, '.');
  onTestFinished(() => store.close());
  const count = (table) => store.use(async ({ sql }) => (await sql.selectFrom(table).select('id').execute()).length);
  return { store, counts: () => Promise.all(['formsink_drafts', 'formsink_draft_files'].map(count)) };
}

describeOnStores('a draft', (newStore) => {
  const start = async (form?, { config, ...options } = {}) => {
    const store = await newStore();
    return {
      ...(await startLongForm(form, { config: { store, ...config }, ...options })),
      ...useStore(store),
      url: store,
    };
  };

  test('keeps what was typed, valid or not, and says what is wrong', async () => {
    const draft = await (await start()).open({ first: ' Zoë ', lines: [{ sku: 'A' }, { sku: 'B' }], other: 'x' });
    await draft.patch({ age: 'forty', business: true });
    expect((await draft.read()).json).toEqual({
      state: 'open',
      fields: { first: ' Zoë ', age: 'forty', business: 'true', lines: [{ sku: 'A' }, { sku: 'B' }] },
      errors: [
        expect.objectContaining({ field: 'age', code: 'integer' }),
        expect.objectContaining({ field: 'company' }),
      ],
    });
    expect((await draft.patch({ lines: [{ sku: 'C' }], age: null })).json.fields).toMatchObject({
      age: '',
      lines: [{ sku: 'C' }],
    });
  });

  test('keeps all changes that come at once, to two replicas', async () => {
    const names = Array.from({ length: 12 }, (_, index) => `f${index}`);
    const { open, folder } = await start({
      fields: Object.fromEntries(names.map((name) => [name, {}])),
      pages: undefined,
      confirmation: undefined,
    });
    const draft = await open({});
    const twin = draftsAt(await startSink(folder)).at(draft.id);
    await Promise.all(names.map((name, index) => (index % 2 ? draft : twin).patch({ [name]: name })));
    expect(Object.values((await draft.read()).json.fields)).toEqual(names);
  });

  test('is delivered once with its file, and its values then go', async () => {
    const { open, sink, target, counts } = await start();
    target.reply = json({ id: 7 }, 201);
    const draft = await open({ first: 'A' });
    await upload(sink, draft.id, { scan: { ...SCAN, bytes: Buffer.from('old') } });
    await upload(sink, draft.id, { scan: SCAN });
    expect(await counts()).toEqual([1, 1]);
    const answers = [...(await Promise.all([1, 2, 3].map(() => draft.submit()))), await draft.submit({ first: 'B' })];
    expect(answers.map(({ json }) => json.resultAttributeData)).toEqual(Array(4).fill({ id: '7' }));
    expect(target.requests.map(({ body }) => JSON.parse(body))).toEqual([
      { first: 'A', business: false, scan: SCAN.bytes.toString('base64') },
    ]);
    expect([(await draft.read()).json, await counts()]).toEqual([
      { state: 'submitted', fields: {}, errors: [], result: answers[0].json },
      [1, 0],
    ]);
    expectError(await draft.patch({ first: 'B' }), 409, 'idempotency_conflict', /submitted/);
  });

  test('outlives a rotation of the secret and an edit of the form', async () => {
    const { open, sink, target, store, url } = await start();
    const { id } = await open({ first: 'A', last: 'B' });
    await upload(sink, id, { scan: SCAN });
    const newer = 'a newer secret for the tests';
    await store.use((database) => reseal(database, new Keyring([newer, SECRET], '.').keys('store')));
    const edited = { fields: { scan: { type: 'file' }, first: {}, added: {} }, drafts: {}, body: 'json' };
    const later = await startSink(
      writeFolder(apiProject(target.url, edited, { config: { store: url, secret: newer } })),
    );
    expect((await draftsAt(later).at(id).submit()).status).toBe(200);
    expect(JSON.parse(target.last.body)).toEqual({ scan: SCAN.bytes.toString('base64'), first: 'A' });
  });

  test('is gone with its files when it is deleted, or has expired', async () => {
    const { open, sink, store, counts } = await start();
    const [deleted, old] = [await open({}), await open({})];
    for (const { id } of [deleted, old]) await upload(sink, id, { scan: SCAN });
    expect([(await deleted.remove()).status, (await deleted.read()).status, await counts()]).toEqual([
      204,
      404,
      [1, 1],
    ]);
    await store.use(({ sql, now }) =>
      sql
        .updateTable('formsink_drafts')
        .set({ expires_at: now(-1) })
        .execute(),
    );
    expect([(await old.read()).status, (await old.patch({})).status, (await old.submit()).status]).toEqual([
      404, 404, 404,
    ]);
    await store.use((database) => purge(database, 1));
    expect(await counts()).toEqual([0, 0]);
  });

  test.each([
    [{ draftsEach: 2 }, 429, 'limits.draftsEach'],
    [{ drafts: '320KB' }, 429, 'limits.drafts'],
  ])('is refused past %j, and none is dropped', async (limits, status, named) => {
    const { create, at } = await start({}, { config: { limits } });
    const answers = await Promise.all([1, 2, 3, 4, 5].map(() => create({ first: 'A' })));
    expect(answers.map((answer) => answer.status).sort()).toEqual([201, 201, status, status, status]);
    expect(answers.find(({ json }) => json.message).json.message).toContain(named);
    for (const { json } of answers.filter(({ json }) => json.id))
      expect((await at(json.id).patch({ last: 'B' })).status).toBe(200);
  });

  test('is refused when all together have no room, and when it grows too large', async () => {
    const { sink, open } = await start({}, { config: { trustProxy: 1, limits: { drafts: '32KB', draft: '50KB' } } });
    const draft = await open({ first: 'A' });
    const from = (address) => draftsAt(sink, { 'x-forwarded-for': address }).create();
    expect((await from('192.0.2.1')).status).toBe(201);
    expectError(await from('192.0.2.2'), 503, 'overloaded', /limits.drafts/);
    expectError(await upload(sink, draft.id, { first: 'B', scan: SCAN }), 413, 'too_large', /limits.draft is/);
    expect((await draft.read()).json.fields).toEqual({ first: 'A' });
  });
});

describe('a submit', () => {
  test.each([
    ['a status', { status: 400 }, 424],
    ['its own message', json({ errors: [{ field: 'first', message: 'Taken.' }] }), 422],
    ['an outage', { status: 503 }, 502],
  ])('that is refused by %s leaves the draft open, also days later', async (_, reply, status) => {
    const { open, target } = await startLongForm();
    const draft = await open({ first: 'A' });
    target.reply = reply;
    expect([(await draft.submit()).status, (await draft.read()).json.state]).toEqual([status, 'open']);
    daysPass();
    target.reply = {};
    expect([(await draft.submit({ first: 'B' })).status, target.requests.length, target.last.body]).toEqual([
      200,
      2,
      expect.stringContaining('"B"'),
    ]);
  });

  test("shows the target's message at its field until that changes", async () => {
    const { open, target } = await startLongForm();
    const draft = await open({ first: 'A' });
    target.reply = json({ errors: [{ field: 'first', message: 'Taken.' }] });
    await draft.submit();
    expect((await draft.patch({ last: 'L' })).json.errors).toEqual([
      { field: 'first', code: 'target', message: 'Taken.' },
    ]);
    expect((await draft.patch({ first: 'B' })).json).toEqual({
      state: 'open',
      fields: { first: 'B', last: 'L' },
      errors: [],
    });
  });

  test('with an unknown outcome is never sent again: not changed, not from elsewhere, not after its key is gone', async () => {
    const { open, target, sink, folder } = await startLongForm();
    const draft = await open({ first: 'A' });
    target.reply = { status: 500 };
    expectError(await draft.submit(), 502, 'target_failed');
    target.reply = {};
    expectError(await draftsAt(sink, { authorization: 'Basic eDp5' }).at(draft.id).submit(), 502, 'target_failed');
    expectError(await draft.submit({ first: 'B' }), 504, 'target_timeout', /sent before/);
    daysPass();
    await useStore(`sqlite:${join(folder, '.formsink/store.db')}`).store.use(({ sql }) =>
      sql.deleteFrom('formsink_keys').execute(),
    );
    expectError(await draft.submit(), 504, 'target_timeout', /sent before/);
    expect(target.requests).toHaveLength(1);
  });

  test('under way refuses a change, which would not be sent', async () => {
    const { open, target } = await startLongForm();
    const { opened, open: answer } = latch();
    target.reply = () => opened;
    const draft = await open({ first: 'A' });
    const submitted = draft.submit();
    await eventually(() => target.requests.length).toBe(1);
    expectError(await draft.patch({ first: 'B' }), 409, 'idempotency_conflict', /being sent/);
    answer({});
    expect((await submitted).status).toBe(200);
  });

  test('goes into the queue once', async () => {
    const { open, target } = await startLongForm({}, { target: { delivery: 'queued', ordered: false } });
    const draft = await open({ first: 'A' });
    const answers = await Promise.all([draft.submit(), draft.submit()]);
    expect([answers[0].status, answers[1].json.deliveryId]).toEqual([202, answers[0].json.deliveryId]);
    await eventually(() => target.requests.length).toBe(1);
  });

  test('of a flow goes on where it stopped', async () => {
    const step = (name) => ({ name, send: { target: 'api', path: [name], body: { json: { v: '${first}' } } } });
    const flow = { steps: [step('one'), step('two')], body: undefined, reply: undefined, confirmation: undefined };
    const { open, target, calls } = await startLongForm(flow);
    const draft = await open({ first: 'A' });
    target.reply = ({ url }) => ({ status: url.endsWith('two') ? 503 : 200 });
    expect((await draft.submit()).json.status).toBe('error');
    target.reply = {};
    expect([(await draft.submit()).status, calls().map((each) => each.split(' ')[1])]).toEqual([
      200,
      ['one', 'two', 'two'],
    ]);
  });

  test("is held to the form's spam checks, by the age of the draft", async () => {
    const { open, create } = await startLongForm({ spam: { minTime: '30m' } });
    expectError(await create({ _gotcha: 'x' }), 422, 'validation_failed');
    const draft = await open({ first: 'A' });
    expect((await draft.submit()).json.errors).toMatchObject([{ code: 'spam' }]);
    daysPass(20);
    expect((await draft.submit()).status).toBe(200);
  });

  test("of an edit form has the record's other values, and is refused if the record has changed", async () => {
    const prefill = {
      read: { target: 'api', path: ['things', '{ref}'] },
      values: { first: 'first', last: 'last' },
      public: true,
    };
    const { open, target } = await startLongForm({ prefill });
    target.reply = json({ first: 'A', last: 'B' });
    const [one, other] = [await open({ ref: '7', first: 'C' }), await open({ ref: '7' })];
    expect([(await one.submit()).status, JSON.parse(target.last.body)]).toEqual([
      200,
      { ref: '7', first: 'C', last: 'B', business: false },
    ]);
    target.reply = json({ first: 'C', last: 'B' });
    expectError(await other.submit(), 412, 'precondition_failed');
  });
});

function daysPass(days = 2) {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + days * 86_400_000, shouldAdvanceTime: true });
  onTestFinished(() => vi.useRealTimers());
}

test("a signed-in user's draft is theirs alone, and is offered when they return", async () => {
  const issuer = await startIssuer();
  const config = (url) => ({
    identity: issuer.identity,
    targets: { api: { url: `${url}/api/` }, keys: issuer.target },
  });
  const { sink } = await startLongForm({ access: 'signedIn' }, { config });
  const [mine, theirs] = [await issuer.as({ sub: 'me' }), await issuer.as({ sub: 'other' })];
  const { id } = await draftsAt(sink, mine).open({ first: 'Mine' });
  for (const [headers, status] of [
    [theirs, 404],
    [{}, 401],
  ]) {
    const { read, patch, submit, remove } = draftsAt(sink, headers).at(id);
    expect((await Promise.all([read(), patch({}), submit(), remove()])).map((answer) => answer.status)).toEqual(
      Array(4).fill(status),
    );
  }
  const pages = await Promise.all(
    [mine, { ...theirs, 'formsink-draft': id }].map((headers) => sink.get('/forms/f', headers)),
  );
  expect(pages.map(({ text }) => [text.includes('your saved answers'), text.includes('Mine')])).toEqual([
    [true, false],
    [false, false],
  ]);
  const resume = (headers) => sink.post({ _page: '1', _action: 'resume' }, { path: '/forms/f', headers });
  expect([(await resume(mine)).json.form.stop.stored.first, (await resume(theirs)).json.draft]).toEqual([
    ['Mine'],
    undefined,
  ]);
});

test('a first page that also sends is delivered once, though it is posted twice before it has a draft', async () => {
  const { sink, submit, target } = await startLongForm({ pages: undefined, review: false });
  const [, key] = /name="ddc.idempotencykey" value="(.*?)"/.exec((await sink.get('/forms/f', BROWSER)).text);
  const fields = { _page: '1', _action: 'send', 'ddc.idempotencykey': key, first: 'A', company: 'B' };
  const answers = await Promise.all([submit(fields, BROWSER), submit(fields, BROWSER)]);
  expect([answers.map(({ headers }) => headers.location), target.requests.length]).toEqual([
    Array(2).fill('?_page=done'),
    1,
  ]);
});

test('a review whose draft is gone sends nothing, and says so', async () => {
  const { submit, target } = await startLongForm({ fields: { note: {} }, pages: undefined, confirmation: undefined });
  const { json } = await submit({ _page: 'review', _action: 'send' });
  expect([json.form.html.includes('cannot find your earlier answers'), target.requests]).toEqual([true, []]);
});

test('a page that cannot be stored comes back with what was typed', async () => {
  const { submit } = await startLongForm({}, { config: { limits: { draft: '1KB' } } });
  const { status, text } = await submit({ _page: '1', first: 'Typed', last: 'x'.repeat(2000) }, BROWSER);
  expect([status, text.includes('value="Typed"'), text.includes('limits.draft')]).toEqual([413, true, true]);
});

test('a box that was unticked stays so on a page that cannot be stored', async () => {
  const fields = { news: { type: 'checkbox', default: 'true' }, note: {} };
  const form = { fields, pages: undefined, confirmation: undefined };
  const { sink, submit } = await startLongForm(form, { config: { limits: { draft: '1KB' } } });
  const pages = [await sink.get('/forms/f', BROWSER), await submit({ _page: '1', note: 'x'.repeat(2000) }, BROWSER)];
  expect(pages.map(({ text }) => /name="news"[^>]* checked/.test(text))).toEqual([true, false]);
});

test("a long form's list is read once for the element's first request, and once for a page's post", async () => {
  const config = (url) => ({ lists: { all: { source: `${url}/api/all`, items: 'all', values: { id: 'id' } } } });
  const form = { fields: { pick: { options: { list: 'all' } } }, pages: undefined, confirmation: undefined };
  const { sink, submit, target } = await startLongForm(form, { config });
  target.reply = json({ all: [{ id: 'listed' }] });
  const first = (await sink.get('/forms/f', { accept: 'application/json' })).json;
  expect([first.fields[0].options, target.requests.length]).toMatchObject([[{ value: 'listed' }], 1]);
  const next = (await submit({ _page: '1', pick: 'listed' })).json.form;
  expect([next.stop.place, next.html.includes('listed'), target.requests.length]).toEqual(['review', true, 2]);
});

test('a stored file stays through a post of its page, until it is removed', async () => {
  const { submit } = await startLongForm();
  const { draft } = (await submit({ _page: '3', scan: SCAN })).json;
  const stored = async (fields) =>
    (await submit({ _page: '3', _action: 'back', ...fields }, { 'formsink-draft': draft })).json.form.stop.stored.scan;
  expect([await stored({ _keep: 'scan' }), await stored({ _keep: 'scan', _remove: 'scan' })]).toEqual([
    [expect.objectContaining({ filename: 'scan.pdf' })],
    undefined,
  ]);
});

test("a field that an earlier page's answer rules out is hidden without JavaScript too", async () => {
  const fields = { a: {}, b: {}, byEarlier: { visible: { when: 'a' } }, byOwn: { visible: { when: 'b' } } };
  const pages = [{ fields: ['a'] }, { fields: ['b', 'byEarlier', 'byOwn'] }];
  const { submit } = await startLongForm({ fields, pages, confirmation: undefined });
  const hiddenAfter = async (a) =>
    (await submit({ _page: '1', a })).json.form.html.match(/(?<=data-field=")\w+(?=" hidden)/g);
  expect([await hiddenAfter(''), await hiddenAfter('x')]).toEqual([['byEarlier'], null]);
});

test('numbers are read as the language that the draft was begun in writes them', async () => {
  const form = { fields: { sum: { type: 'number' } }, pages: undefined, confirmation: undefined };
  const { submit, at, target } = await startLongForm(form);
  const { draft } = (await submit({ _page: '1', sum: '1,500' }, { 'accept-language': 'de' })).json;
  await at(draft).submit();
  expect(target.last.body).toBe('{"sum":1.500}');
});

test('neither its id nor its values are in the log or readable in the store', async () => {
  const { open, sink, folder } = await startLongForm();
  const draft = await open({ first: 'Unmistakable' });
  await upload(sink, draft.id, { scan: { filename: 'Unmistakable.txt', bytes: Buffer.from('Unmistakable') } });
  const stored = ['store.db', 'store.db-wal']
    .map((file) => readFileSync(join(folder, '.formsink', file), 'latin1'))
    .join('');
  await draft.submit();
  expect(sink.log).toMatchObject([{ form: 'f', status: 'success' }]);
  expect(stored + JSON.stringify(sink.log)).not.toMatch(new RegExp(`${draft.id}|Unmistakable`));
});

test('another site cannot make or change one, and a form without drafts has none', async () => {
  const { sink, open } = await startLongForm();
  const { create, at } = draftsAt(sink, { origin: 'https://elsewhere.example' });
  const { patch, submit, remove } = at((await open({})).id);
  expect((await Promise.all([create(), patch({}), submit(), remove()])).map(({ status }) => status)).toEqual(
    Array(4).fill(403),
  );
  const plain = await startLongForm({ drafts: undefined });
  const { json: page } = await plain.submit({ _page: '1', first: 'A' });
  expect([(await plain.create()).status, page.form.stop.place, (await plain.at(page.draft).read()).status]).toEqual([
    404,
    '3',
    404,
  ]);
});

test('one post of all fields works, and a page that is skipped is not sent', async () => {
  expect(await (await startLongForm()).sent({ first: 'A', company: 'left over' })).toBe(
    '{"first":"A","business":false}',
  );
});

test('pages that do not fit their fields are named', async () => {
  const pages = [{ when: 'business', fields: ['first', 'frist'] }, { fields: [['business', 'first']] }];
  const form = {
    ...APPLICATION,
    fields: { first: {}, business: {}, lost: {} },
    pages,
    confirmation: { values: { di: 'X' } },
  };
  const { problems } = await inspect(apiProject('http://127.0.0.1:9', form));
  expect(problems.map((problem) => problem.replace(/^\S+ \S+ /, ''))).toEqual([
    'business must be on an earlier page, or hidden.',
    expect.stringContaining('There is no field "frist"'),
    'first is on a page already.',
    'This field is on no page.',
    expect.stringContaining('"di"'),
  ]);
});
