import { describe, expect, test } from 'vitest';
import { errorsOf, json, KEY, startApi } from '../support/api.ts';
import { eventually } from '../support/cli.ts';
import { BROWSER } from '../support/client.ts';
import { expectError, startShop } from '../support/sink.ts';
import { describeOnStores } from '../support/stores.ts';

const fields = {
  order: {},
  number: { label: { en: 'Order number', de: 'Bestellnummer' } },
  email: {},
  tags: { options: ['a', 'b'], multiple: true },
  lines: { fields: { sku: { label: 'Article' } } },
};
const body = {
  json: {
    issue: { order: '${order}', no: '${number}', author: { mail: '${email}' }, tags: '${tags}', rows: '${lines}' },
  },
};
const ROWS = { 'lines[2].sku': 'A', 'lines[7].sku': 'B' };
const XML_RPC_FAULT =
  '<methodResponse><fault><value><struct><member><name>faultCode</name><value><int>4</int></value></member><member><name>faultString</name><value><string>No such user.</string></value></member></struct></value></fault></methodResponse>';

async function answered(reply, answer, entered = {}, headers = {}) {
  const api = await startApi({ fields, body, reply });
  api.target.reply = answer;
  return { ...api, answer: await api.submit(entered, headers) };
}

test.each([
  [json({ issue: { id: 12 } }), { id: 'issue.id', none: 'a.b' }],
  [{ body: '<issue xmlns="urn:i"><id>12</id></issue>' }, { id: '/i:issue/i:id', none: '//i:none' }],
])('get reads the reply %j', async (reply, get) => {
  const { answer } = await answered({ get, namespaces: { i: 'urn:i' } }, reply);
  expect(answer.json.resultAttributeData).toEqual({ id: '12', none: '' });
});

test('a reply that get cannot read is a success with a warning', async () => {
  const { answer } = await answered({ get: { id: 'id' } }, { body: '<html><body>Done</body></html>' });
  expect(answer.json).toMatchObject({ status: 'success', warnings: [expect.stringMatching(/HTML page/)] });
});

test('statuses adds to those that mean success', async () => {
  const { answer, target, submit } = await answered(
    { statuses: [302], failIf: 'error' },
    { status: 302, headers: { location: '/x' } },
  );
  expect(answer.json).toMatchObject({ status: 'success', httpStatusCode: 302 });
  target.reply = { status: 301 };
  expectError(await submit(), 424, 'target_rejected');
});

test.each([
  ['{}', false],
  ['{"x":null}', false],
  ['{"x":false}', false],
  ['{"x":""}', false],
  ['{"x":[]}', false],
  ['{"x":true}', true],
  ['{"x":0}', true],
  ['{"x":"false"}', true],
  ['{"x":{}}', true],
  ['<y/>', false],
  ['<x/>', false],
  ['<x> false </x>', false],
  ['<x type="array"/>', false],
  ['<x>no</x>', true],
  ['<x code="5"/>', true],
  ['<x><y/></x>', true],
])('in %s the selection x holds: %s', async (text, holds) => {
  const [ifs, unless] = [
    await answered({ failIf: 'x' }, { body: text }),
    await answered({ failUnless: 'x' }, { body: text }),
  ];
  expect([ifs.answer.status, unless.answer.status]).toEqual(holds ? [424, 200] : [200, 424]);
  expect((holds ? ifs : unless).sink.log.at(-1).reason).toBe(holds ? 'reply.failIf' : 'reply.failUnless');
});

test.each([
  [{ failIf: 'error' }, { body: '{"error":' }],
  [{ failIf: 'error' }, { body: '' }],
  [{ failIf: 'error' }, { body: '<html><body>Sign in</body></html>' }],
  [{ failIf: '//error' }, { body: '{"error":1}' }],
  [{ failIf: 'r/error' }, { body: '{"r":{"error":1}}' }],
  [{ failIf: 'r.error' }, { body: '<r><error>1</error></r>' }],
  [{ failIf: 'errors.[0]' }, { body: '<errors/>' }],
  [{ failUnless: 'ok' }, { status: 204 }],
])('under %j, the reply %j is no success, and is not sent again', async (reply, given) => {
  const { answer, submit, calls } = await answered(reply, given, {}, KEY);
  expectError(answer, 502, 'target_failed', /does not tell.*may have received/);
  expect([(await submit({}, KEY)).text, calls().length]).toEqual([answer.text, 1]);
});

test('failIf finds nothing in a 204', async () => {
  expect((await answered({ failIf: 'error' }, { status: 204 })).answer.status).toBe(200);
});

describe("a target's message", () => {
  const BY_FIELD = { errors: { select: 'errors', message: 'text', field: 'at' } };
  test.each([
    ['email', 'email'],
    ['mail', 'email'],
    ['issue.author.mail', 'email'],
    ['/issue/author/mail', 'email'],
    ['Author.Mail', 'email'],
    [['body', 'issue', 'no'], 'number'],
    ['issue.tags[1]', 'tags'],
    ['/issue/rows/1/sku', 'lines[7].sku'],
    ['rows[0].sku', 'lines[2].sku'],
    ['sku', undefined],
    ['billing.mail', undefined],
  ])('about %j belongs to %s', async (at, field) => {
    const { answer } = await answered(BY_FIELD, json({ errors: [{ at, text: 'Bad.', trace: 'SECRET' }] }, 400), {
      ...ROWS,
      tags: 'a',
    });
    expect([answer.status, errorsOf(answer)]).toEqual(field ? [422, [`${field} target: Bad.`]] : [424, undefined]);
    expect(answer.text).toMatch(/Bad\./);
    expect(answer.text).not.toMatch(/SECRET/);
  });

  test.each([
    ['Order number is invalid', 'number'],
    ['order is closed', 'order'],
    ['Bestellnummer fehlt', 'number'],
    ['Orders are closed', undefined],
  ])('that reads %j belongs to %s', async (message, field) => {
    const { answer } = await answered(
      { errors: 'errors' },
      json({ errors: [message] }),
      {},
      { 'accept-language': 'de' },
    );
    expect(answer.json.errors?.[0].field).toBe(field);
    expect(answer.status).toBe(field ? 422 : 424);
  });

  test.each([
    [
      'errors',
      json({ errors: { mail: ['is taken', 'is long'], no: [] } }, 422),
      ['email target: is taken', 'email target: is long'],
    ],
    ['errors', json({ errors: [{ message: 'Email is taken', stack: 'x' }] }), ['email target: Email is taken']],
    [{ select: '//e', field: '@at' }, { status: 500, body: '<r><e at="no">Bad</e></r>' }, ['number target: Bad']],
  ])('is found by %j in %j', async (errors, reply, expected) => {
    expect(errorsOf((await answered({ errors }, reply)).answer)).toEqual(expected);
  });

  test.each([[[]], [{}], [null], ['']])('is none in %j', async (errors) => {
    expect((await answered({ errors: 'errors' }, json({ errors }))).answer.status).toBe(200);
  });

  test('that has no text is a refusal all the same', async () => {
    expectError(
      (await answered(BY_FIELD, json({ errors: [{ code: 5 }] }))).answer,
      424,
      'target_rejected',
      /^The target refused the request\.$/,
    );
  });

  test("from a gateway leaves the write's outcome unknown", async () => {
    expectError(
      (await answered({ errors: 'message' }, json({ message: 'Timed out' }, 504))).answer,
      502,
      'target_failed',
    );
  });

  test('is on the page as text, with those that have no field, and never in the log', async () => {
    const reply = json({ errors: ['Order number is <b>bad', 'Order number is long', 'Shop closed'] }, 422);
    const { answer, submit, sink } = await answered({ errors: 'errors' }, reply, { number: '12' }, BROWSER);
    expect(answer.text).toMatch(
      /<p>Shop closed<\/p>.*data-error-for="number"[^>]*>Order number is &lt;b&gt;bad Order number is long</s,
    );
    expect((await submit()).json.message).toBe('Shop closed');
    expect(sink.log.at(-1)).toMatchObject({ code: 'validation_failed', reason: 'reply.errors', httpStatusCode: 422 });
    expect(JSON.stringify(sink.log)).not.toMatch(/Shop|Order number/);
  });

  test("finds the field of a template's operation", async () => {
    const { submit, target } = await startApi(
      {
        fields: { who: {} },
        template: 'data:,{"user":{"mail":""}}',
        profile: 'p',
        reply: { errors: 'errors' },
        operations: [{ action: 'set', attribute: 'x', field: 'who' }],
      },
      {
        config: { profiles: 'profiles' },
        files: { 'profiles/p.properties': 'p.Type=BasicJSONSelection\np.ItemAttribute.x=user.mail' },
      },
    );
    target.reply = json({ errors: { mail: 'is taken' } }, 422);
    expect(errorsOf(await submit({ who: 'x' }))).toEqual(['who target: is taken']);
  });

  test.each([['Order is closed'], ['Closed']])('such as %j frees the key', async (message) => {
    const { answer, submit, target } = await answered(
      { errors: 'errors' },
      json({ errors: [message] }),
      { order: '1' },
      KEY,
    );
    target.reply = json({});
    expect([answer.headers['x-idempotency-key-spent'], (await submit({ order: '2' }, KEY)).status]).toEqual([
      undefined,
      200,
    ]);
  });
});

describe('with no configuration', () => {
  const GRAPH = 'data:,{"query":"mutation { add }"}';
  const post = async (template, reply) => {
    const shop = await startShop();
    shop.target.reply = reply;
    return {
      answer: await shop.post({ 'ddc.uri.template': template, 'ddc.profile.in': undefined }),
      log: shop.sink.log,
    };
  };

  test.each([
    ['xml-rpc fault', 'data:,<methodCall/>', { body: XML_RPC_FAULT }, '4'],
    [
      'json-rpc error',
      'data:,{}',
      json({ jsonrpc: '2.0', id: 1, error: { code: -1, message: 'No such user.' } }, 500),
      '-1',
    ],
    ['json-rpc error', 'data:,{}', json({ id: 1, result: null, error: 'No such user.' }), ''],
    ['json-rpc error', 'data:,[]', json([{ jsonrpc: '2.0', error: { message: 'No such user.' } }]), ''],
    ['graphql errors', GRAPH, json({ errors: [{ message: 'No such user.', extensions: { code: 'GONE' } }] }), 'GONE'],
    ['graphql errors', GRAPH, json({ data: { add: null }, errors: [{ message: 'No such user.' }] }), ''],
  ])('a refusal is known as %s (%#)', async (reason, template, reply, code) => {
    const { answer, log } = await post(template, reply);
    expectError(answer, 424, 'target_rejected', /^No such user\.$/);
    expect([answer.json.fault.code, log.at(-1).reason]).toEqual([code, reason]);
  });

  test.each([
    [
      'data:,<methodCall/>',
      { body: '<methodResponse><params><param><value>fault</value></param></params></methodResponse>' },
    ],
    ['data:,{}', json({ jsonrpc: '2.0', result: 1, error: null })],
    ['data:,{}', json({ id: 1, error: 'a stored value' })],
    ['data:,{"o":{"query":"x"}}', json({ errors: ['a stored value'] })],
    [GRAPH, json({ data: { add: false }, errors: [{ message: 'A part failed.' }] })],
    [GRAPH, json({ data: null, errors: [] })],
  ])('%s answered by %j is a success', async (template, reply) => {
    expect((await post(template, reply)).answer.json.status).toBe('success');
  });
});

describeOnStores('a queued delivery', (newStore) => {
  test.each([
    [json({ ok: true, id: 7 }), { state: 'delivered', result: { resultAttributeData: { id: '7' } } }],
    [json({ ok: false }), { state: 'failed', result: { code: 'target_rejected' } }],
    [
      json({ errors: { no: 'is bad' } }),
      { state: 'failed', result: { errors: [{ field: 'number', message: 'is bad' }] } },
    ],
    [{ body: XML_RPC_FAULT }, { state: 'failed', result: { message: 'No such user.' } }],
    [{ body: 'OK' }, { state: 'uncertain' }],
  ])('is judged by its reply: %j', async (reply, expected) => {
    const form = { fields, body, reply: { get: { id: 'id' }, failUnless: 'ok', errors: 'errors' } };
    const { submit, sink, target } = await startApi(form, {
      config: { store: await newStore() },
      target: { delivery: 'queued' },
    });
    target.reply = reply;
    const { deliveryId } = (await submit({ number: '1' })).json;
    await eventually(async () => (await sink.get(`/deliveries/${deliveryId}`)).json).toMatchObject(expected);
  });
});

test("a form's own texts.failed replaces the status on the page, but not the target's words or the JSON", async () => {
  const form = { fields: { name: {} }, body: 'json', reply: { errors: 'errors' } };
  const own = await startApi({ ...form, texts: { failed: 'Choose another time.' } });
  const plain = await startApi(form);
  const pageOf = async ({ submit }) => (await submit({ name: 'A' }, { accept: 'text/html' })).text;
  for (const { target } of [own, plain]) target.reply = { status: 412 };
  expect(await pageOf(plain)).toContain('with status 412');
  const page = await pageOf(own);
  expect(page).toContain('Choose another time.');
  expect(page).not.toContain('with status 412');
  expect((await own.submit({ name: 'A' })).json.message).toMatch(/^The target refused the request, with status 412\./);
  own.target.reply = json({ errors: ['Closed on Sundays.'] }, 400);
  expect(await pageOf(own)).toMatch(/Choose another time\..*Closed on Sundays\./s);
});
