import { solveChallenge } from 'altcha-lib';
import { deriveKey } from 'altcha-lib/algorithms/pbkdf2';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { BROWSER } from '../support/client.ts';
import { problemsOf, sendAll, startForm } from '../support/forms.ts';
import { order } from '../support/project.ts';
import { expectError } from '../support/sink.ts';

const JSON_TYPE = { 'content-type': 'application/json' };

afterEach(() => vi.useRealTimers());

test('a form reaches a closed target, and ignores what it does not declare', async () => {
  const operations = [
    { action: 'set', attribute: 'note', field: 'note' },
    { action: 'addChild', attribute: 'order', value: '<fixed/>' },
    { action: 'get', attribute: 'id' },
  ];
  const { submit, target } = await startForm(
    { fields: { note: {} }, operations, resultHeaders: ['ETag'] },
    { target: { auth: { type: 'bearer', token: 't' } } },
  );
  target.reply = { status: 201, headers: { etag: '"1"' }, body: order('', '9') };
  const { json } = await submit({
    note: '<a>',
    'ddc.method': 'delete',
    'ddc.nonsense': '1',
    'ddc.passback.a': '1',
    other: Buffer.from([0xff]),
  });
  expect(json).toEqual({
    status: 'success',
    httpStatusCode: 201,
    resultAttributeData: { id: '9' },
    passbackData: {},
    resultHeaderData: { ETag: '"1"' },
  });
  expect(target.last).toMatchObject({ method: 'POST', url: '/api/orders', headers: { authorization: 'Bearer t' } });
  expect(target.last.body).toContain(order('<note>&lt;a&gt;</note><fixed/>'));
});

test('an unknown form is not found', async () => {
  const { sink } = await startForm({});
  for (const path of ['/forms/none', '/forms/constructor', '/forms/%zz', '/forms/order/challenge'])
    expectError(await sink.get(path), 404, 'not_found');
  expectError(await sink.post({}, { path: '/forms/none' }), 404, 'not_found');
});

describe('the URL', () => {
  const form = {
    path: ['a b', '{id}'],
    query: { q: '{q}', fixed: 'x&y' },
    trailingSlash: true,
    fields: { id: {}, q: {} },
  };

  test.each([
    [{ id: 'x/y?#%2e', q: 'a&b=c' }, '/api/a%20b/x%2Fy%3F%23%252e/?q=a%26b%3Dc&fixed=x%26y'],
    [{ id: 'ż..' }, '/api/a%20b/%C5%BC../?fixed=x%26y'],
  ])('takes %j escaped', async (fields, url) => {
    const { submit, target } = await startForm(form);
    await submit(fields);
    expect(target.last.url).toBe(url);
  });

  test.each([undefined, '', ' ', '.', '..', 'a/../..', '..\\a', '%2e%2e', '..;'])(
    'refuses the segment %j',
    async (id) => {
      expect(problemsOf(await (await startForm(form)).submit({ id }))).toEqual(['id: segment']);
    },
  );

  test('cannot be steered into a nested target', async () => {
    const config = ({ url }) => ({ targets: { shop: { url: `${url}/api/` }, admin: { url: `${url}/api/admin` } } });
    expectError(
      await (await startForm({ path: ['{id}'], fields: { id: {} } }, { config })).submit({ id: 'admin' }),
      403,
      'target_not_allowed',
    );
  });

  test('is its own template with self, under its ETag', async () => {
    const { submit, target } = await startForm({ method: 'put', template: 'self', path: ['{id}'], fields: { id: {} } });
    target.reply = { headers: { etag: '"4"' }, body: order('<old/>') };
    await submit({ id: '7' });
    expect(target.requests).toMatchObject([
      { method: 'GET', url: '/api/7' },
      { method: 'PUT', headers: { 'if-match': '"4"' }, body: expect.stringContaining('<old/>') },
    ]);
  });
});

describe('conditions', () => {
  const fields = {
    company: { type: 'checkbox' },
    vat: { visible: { when: 'company' }, required: true, pattern: 'DE\\d+' },
    office: { visible: { when: 'vat != ""' } },
    amount: { type: 'money' },
    reason: { required: { when: 'amount > 100' } },
  };
  const operations = [
    ...sendAll(Object.keys(fields)),
    { ...sendAll(['amount'])[0], field: undefined, value: 'large', when: 'amount > 100' },
  ];

  test('keep a field that is not visible from being checked or sent, or seen by others', async () => {
    const { submit, received } = await startForm({ fields, operations });
    await submit({ vat: 'wrong', office: 'x', amount: '100,00' });
    expect(received()).toEqual(['company=false', 'amount=100.00']);
  });

  test('decide what is required, and which operations run', async () => {
    const { submit, received, target } = await startForm({ fields, operations });
    expect(problemsOf(await submit({ company: 'on', amount: '100,01', reason: ' ' }))).toEqual([
      'vat: required',
      'reason: required',
    ]);
    expect(target.requests).toEqual([]);
    await submit({ company: 'on', vat: ' DE1 ', office: 'x', amount: '100,01', reason: 'r' });
    expect(received()).toEqual(['company=true', 'vat=DE1', 'office=x', 'amount=100.01', 'reason=r', 'amount=large']);
  });
});

test('repeating a field gets round no rule', async () => {
  const { submit, target } = await startForm({
    fields: { a: { required: true, maxLength: 2 } },
    operations: [{ action: 'set', attribute: 'note', field: 'a' }],
  });
  expect(problemsOf(await submit({ a: ['too long', 'ok'] }))).toEqual(['a: maxLength']);
  await submit({ a: ['ok', ''] });
  expect(target.last.body).toContain('<note>ok</note>');
});

test('a forbidden character is reported with the other errors', async () => {
  const { json } = await (
    await startForm({ fields: { a: { message: 'Own' }, b: { type: 'checkbox', required: true } } })
  ).submit({ a: 'x\u0007' });
  expect(json.errors).toEqual([
    { field: 'a', code: 'character', message: expect.stringContaining('U+0007') },
    { field: 'b', code: 'required', message: 'Tick this box.' },
  ]);
});

describe('a JSON body', () => {
  const fields = {
    text: {},
    big: { type: 'integer' },
    price: { type: 'money' },
    box: { type: 'checkbox' },
    many: { options: ['a', 'b'], multiple: true },
    none: {},
  };

  test('is read digit for digit', async () => {
    const { sink, received } = await startForm({ fields });
    await sink.raw(
      '\ufeff{"text":"a\\r\\nb","big":9007199254740993,"price":9.5,"box":true,"many":["a","b"],"none":null,"other":{}}',
      JSON_TYPE,
      '/forms/order',
    );
    expect(received()).toEqual(['text=a\nb', 'big=9007199254740993', 'price=9.50', 'box=true', 'many=a', 'many=b']);
  });

  test.each([
    ['{"text":}', 400, /line 1, column 9/],
    ['[]', 400, /must be an object/],
    ['{"text":{"a":1}}', 400, /"text" must be text/],
    ['{"text":"a","text":"b"}', 400, /twice/],
    [Buffer.from('{"text":"\xe9"}', 'latin1'), 400, /UTF-8/],
    ['{"text":"\\ud800"}', 422, /U\+D800/],
    ['['.repeat(100_000), 413, /limits\.depth/],
  ])('that is wrong is refused (%#)', async (body, status, message) => {
    const answer = await (await startForm({ fields })).sink.raw(body, JSON_TYPE, '/forms/order');
    expect([answer.status, answer.json.message]).toEqual([status, expect.stringMatching(message)]);
  });
});

describe('messages', () => {
  const fields = {
    a: { minLength: 2 },
    b: {
      type: 'datumDE',
      label: { en: 'Day', fr: 'Jour' },
      messages: { date: { fr: '{label} : date invalide', 'de-CH': 'Ungültig' } },
    },
    c: {
      maxLength: 1,
      message: "{label} takes {maxLength, plural, one {one <b>letter</b>} other {# letters}}, that's all.",
    },
    d: { required: true },
  };
  const OWN = "C takes one <b>letter</b>, that's all.";

  test.each([
    ['', undefined, ['Use at least 2 characters.', 'Enter a real date, as DD.MM.YYYY.', OWN, 'Needed']],
    [
      '',
      'ja, de-AT;q=0.9, en;q=0.8',
      [
        'Verwenden Sie mindestens 2 Zeichen.',
        'Geben Sie ein gültiges Datum in der Form TT.MM.JJJJ ein.',
        OWN,
        'Needed',
      ],
    ],
    ['?lang=pl', 'de', ['Wpisz co najmniej 2 znaki.', 'Wpisz poprawną datę w formacie DD.MM.RRRR.', OWN, 'Needed']],
    ['?lang=DE-ch', undefined, ['Verwenden Sie mindestens 2 Zeichen.', 'Ungültig', OWN, 'Needed']],
    ['?lang=__proto__', 'fr-CA', ['Utilisez au moins 2 caractères.', 'Jour : date invalide', OWN, 'Needed']],
  ])('with %j and Accept-Language %s', async (query, language, expected) => {
    const { submit } = await startForm({ fields, messages: { required: 'Needed' } });
    const { json } = await submit(
      { a: 'x', b: 'x', c: 'xx' },
      { query, headers: language && { 'accept-language': language } },
    );
    expect(json.errors.map(({ message }) => message)).toEqual(expected);
  });
});

describe('spam', () => {
  test('that fills the honeypot is refused, unless that is turned off', async () => {
    const { submit, target } = await startForm({});
    expect([problemsOf(await submit({ _gotcha: 'buy' })), target.requests]).toEqual([['_gotcha: spam'], []]);
    expect((await submit({ _gotcha: '' })).status).toBe(200);
    expect((await (await startForm({ spam: { honeypot: false } })).submit({ _gotcha: 'buy' })).status).toBe(200);
  });

  test('that comes too soon, or with a forged time, is refused', async () => {
    const { submit, sink } = await startForm({ spam: { minTime: '30s' } });
    const { tokens } = (await sink.get('/forms/order', { accept: 'application/json' })).json;
    const forged = tokens._started.replace(/\d+(?=\.[^.]+$)/, (time) => time - 60_000);
    for (const _started of [undefined, tokens._started, forged])
      expect(problemsOf(await submit({ _started }))).toEqual(['_started: spam']);
    expect((await submit(tokens, { headers: BROWSER })).text).toContain(tokens._started);
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 31_000 });
    expect((await submit(tokens)).status).toBe(200);
  });

  test('must solve a challenge, and each counts once', async () => {
    const { submit, sink, target } = await startForm({
      spam: { proofOfWork: true },
      fields: { a: { required: true } },
    });
    const challenge = (await sink.get('/forms/order/challenge')).json;
    const solution = await solveChallenge({ challenge, deriveKey });
    const encode = (payload) => btoa(JSON.stringify(payload));
    const easier = { ...challenge, parameters: { ...challenge.parameters, keyPrefix: '0' } };
    for (const altcha of [
      undefined,
      '!',
      encode({ challenge: easier, solution }),
      encode({ challenge, solution: { ...solution, counter: solution.counter + 1 } }),
    ]) {
      expect(problemsOf(await submit({ a: 'x', altcha }))).toEqual(['altcha: spam']);
    }
    const altcha = encode({ challenge, solution });
    expect(problemsOf(await submit({ altcha }))).toEqual(['a: required']);
    expect(
      (await Promise.all([submit({ a: 'x', altcha }), submit({ a: 'x', altcha })])).map(({ status }) => status).sort(),
    ).toEqual([200, 422]);
    expect(target.requests).toHaveLength(1);
  });
});

test("the page and the element's description show nothing of the target, and take only hidden fields from the query", async () => {
  const { sink, target } = await startForm({ fields: { id: { hidden: true }, note: { default: 'Hi' } } });
  for (const accept of ['*/*', 'application/json']) {
    const { text, json } = await sink.get('/forms/order?id=%22%3E1&note=forced', { accept });
    expect(json?.html ?? text).toMatch(/name="id" value="&quot;&gt;1".*name="note"[^>]*value="Hi"/s);
    expect(text).not.toMatch(new RegExp(`${new URL(target.url).port}|order\\.xml|/api`));
  }
});

test('a browser is redirected after success, and gets the form back after a failure', async () => {
  const { submit, target } = await startForm({ redirect: '/thanks', fields: { note: {} } });
  expect((await submit({}, { headers: BROWSER })).headers.location).toBe('/thanks');
  target.reply = { status: 500 };
  const { status, text } = await submit({ note: ['one', '"two"'] }, { headers: BROWSER });
  expect([status, text]).toEqual([
    502,
    expect.stringMatching(/could not confirm.*value="one".*value="&quot;two&quot;"/s),
  ]);
});
