// What `import` makes of a request's structure, judged by what the form then sends.
import { describe, expect, test } from 'vitest';
import { describeJson, importInto, serveImported } from '../support/import.ts';

const text = { type: 'string' };
const object = (properties, required = Object.keys(properties)) => ({ type: 'object', properties, required });
const serve = (schema, options) => serveImported(describeJson(schema), options);
const fieldsOf = async (schema, options) => (await importInto(describeJson(schema), options)).form.fields;

describe('an optional part', () => {
  const ORDER = object(
    {
      subject: text,
      address: object({ street: text, city: text, business: { type: 'boolean' }, kind: { const: 'post' } }),
    },
    ['subject'],
  );

  test('is left out with its constants while it is blank', async () => {
    expect(await (await serve(ORDER)).send({ subject: 'a' })).toBe('{"subject":"a"}');
  });

  test('requires its members once it is begun, by the answer No too', async () => {
    const { send } = await serve(ORDER);
    expect(await send({ subject: 'a', business: 'false' })).toEqual(['street required', 'city required']);
    expect(await send({ subject: 'a', street: 's', city: 'c', business: 'false' })).toBe(
      '{"subject":"a","address":{"street":"s","city":"c","business":false,"kind":"post"}}',
    );
  });
});

test('a required part is sent though all in it is optional, but only with the part around it', async () => {
  const options = object({ colour: text }, []);
  const { send } = await serve(object({ options, gift: object({ wrapping: options, to: text }) }, ['options']));
  expect(await send({})).toBe('{"options":{}}');
  expect(await send({ to: 'you' })).toBe('{"options":{},"gift":{"wrapping":{},"to":"you"}}');
});

test('a required boolean is a checkbox, and an optional one is not sent unless it is answered', async () => {
  const { send, form } = await serve(object({ agrees: { type: 'boolean' }, urgent: { type: 'boolean' } }, ['agrees']));
  expect(form.fields.agrees).toEqual({ label: 'Agrees', type: 'checkbox' });
  expect(await send({})).toBe('{"agrees":false}');
  expect(await send({ agrees: 'on', urgent: 'false' })).toBe('{"agrees":true,"urgent":false}');
});

describe('a choice', () => {
  const PAYMENT = {
    oneOf: [
      { title: 'Card', ...object({ by: { const: 'card' }, digits: text }) },
      { title: 'Invoice', ...object({ by: { const: 'invoice' } }) },
    ],
  };

  test('is a question, and only the chosen branch is checked and sent', async () => {
    const { send } = await serve(object({ payment: PAYMENT }));
    expect(await send({})).toEqual(['paymentKind required']);
    expect(await send({ paymentKind: 'card' })).toEqual(['digits required']);
    expect(await send({ paymentKind: 'card', digits: '1' })).toBe('{"payment":{"by":"card","digits":"1"}}');
    expect(await send({ paymentKind: 'invoice', digits: '1' })).toBe('{"payment":{"by":"invoice"}}');
  });

  test('in an optional part sends nothing until it is answered', async () => {
    const { send } = await serve(object({ extra: object({ payment: PAYMENT }) }, []));
    expect(await send({})).toBe('{}');
    expect(await send({ paymentKind: 'invoice' })).toBe('{"extra":{"payment":{"by":"invoice"}}}');
  });

  test('in a list keeps the rows in their order', async () => {
    const { send } = await serve(object({ payments: { type: 'array', items: PAYMENT } }));
    const rows = { 'payments[0].kind': 'invoice', 'payments[1].kind': 'card', 'payments[1].digits': '7' };
    expect(await send(rows)).toBe('{"payments":[{"by":"invoice"},{"by":"card","digits":"7"}]}');
  });
});

test('lists become groups or multiple choices, and one inside a group takes one entry', async () => {
  const line = object({ sku: text, tags: { type: 'array', items: text } }, ['sku']);
  const sizes = { type: 'array', items: { type: 'integer', enum: [1, 2, 3] } };
  const { send, remarks } = await serve(object({ lines: { type: 'array', items: line, maxItems: 2 }, sizes }));
  expect(await send({ 'lines[0].sku': 'A', 'lines[0].tags': 't', 'lines[1].sku': 'B', sizes: ['1', '3'] })).toBe(
    '{"lines":[{"sku":"A","tags":["t"]},{"sku":"B"}],"sizes":[1,3]}',
  );
  expect(await send({ sizes: '1' })).toEqual(['lines required']);
  expect(remarks).toContain('lines.tags may repeat, but the form takes just 1.');
});

describe('optional fields', () => {
  const many = Object.fromEntries(Array.from({ length: 30 }, (_, index) => [`extra${index}`, text]));
  const WIDE = object({ id: text, ...many, subject: text, needed: text }, ['needed']);

  test('are a modest number, the most telling first, and the rest is named', async () => {
    const { form, remarks, read } = await importInto(describeJson(WIDE));
    expect(Object.keys(form.fields)).toEqual([...Object.keys(many).slice(0, 11), 'subject', 'needed']);
    expect(remarks.at(-1)).toMatch(/^Left out as optional \(--all takes them\): extra11, .*, id\.$/);
    expect(read('forms/f.yaml')).toContain('# Left out as optional');
  });

  test('are all taken with all, down to a depth that is stated', async () => {
    expect(Object.keys(await fieldsOf(WIDE, { all: true }))).toHaveLength(33);
    const deep = Array.from({ length: 20 }).reduce((inner) => object({ ...many, inner }, []), text);
    const { remarks } = await importInto(describeJson(deep), { all: true });
    expect(remarks.at(-1)).toMatch(/^Left out, since --all went 5 optional levels deep: /);
  });

  test('end where a type holds itself', async () => {
    const node = { $ref: '#/components/schemas/Node' };
    const components = { schemas: { Node: object({ name: text, parent: node }, ['name']) } };
    const { form, remarks } = await importInto(describeJson(node, { components }), { all: true });
    expect([Object.keys(form.fields), remarks]).toEqual([['name'], [expect.stringContaining('Left out parent')]]);
  });
});

test('a request whose required parts multiply without end is refused', async () => {
  const level = (index) => ({ $ref: `#/components/schemas/L${index}` });
  const schemas = Object.fromEntries(
    Array.from({ length: 40 }, (_, index) => [
      `L${index}`,
      index === 39 ? text : object({ a: level(index + 1), b: level(index + 1) }),
    ]),
  );
  await expect(importInto(describeJson(level(0), { components: { schemas } }))).rejects.toThrow(/d:1: .*1000 fields/);
});

test('what is required comes first, where the order is only that of the alphabet', async () => {
  expect(Object.keys(await fieldsOf(object({ a: text, b: text, c: text, d: text }, ['c'])))).toEqual([
    'c',
    'a',
    'b',
    'd',
  ]);
});

test('a small flat part is taken whole or not at all', async () => {
  const address = object({ street: text, city: text, zip: text, state: text, land: text }, []);
  const fields = await fieldsOf(object({ home: address, work: address, holiday: address }, []));
  expect(Object.keys(fields).map((name) => name.slice(0, 4))).toEqual([
    ...Array(5).fill('home'),
    ...Array(5).fill('work'),
  ]);
});

test('a title or an introduction that is written for programmers is not shown', async () => {
  const operation = { summary: 'Returns an order_id', description: 'Call this endpoint once.' };
  const { form } = await importInto(describeJson(object({ a: text }), { operation }));
  expect([form.title, form.description]).toEqual(['Create order', undefined]);
});

test("the service's message is shown for a refusal, but a crash in the same shape stays an unknown outcome", async () => {
  const reply = (schema) => ({ description: 'd', content: { 'application/json': { schema } } });
  const responses = { 201: reply(object({ id: text })), 400: reply(object({ message: text })) };
  const { target, sink } = await serveImported(describeJson(object({ a: text }), { operation: { responses } }));
  const results = [];
  for (const status of [400, 500]) {
    target.reply = { status, body: '{"message":"Its own words"}' };
    results.push((await sink.post({ a: 'x' }, { path: '/forms/f' })).json);
  }
  expect(results).toMatchObject([
    { code: 'target_rejected', message: 'Its own words' },
    { code: 'target_failed', message: expect.not.stringContaining('own words') },
  ]);
});

test('a long condition is written once', async () => {
  const part = object({ firstLongName: text, secondLongName: text, thirdLongName: text });
  const { read, send } = await serve(object({ part }, []));
  expect(read('forms/f.yaml').match(/\|\| thirdLongName/g)).toHaveLength(1);
  expect(await send({ secondLongName: 'x' })).toEqual(['firstLongName required', 'thirdLongName required']);
});

test('labels are in words, and say just enough to tell fields apart', async () => {
  const address = object({ city: text });
  const fields = await fieldsOf(
    object({
      billingAddress: address,
      shipping_address: address,
      customer: object({ id: text, VATNumber: text }),
      Cdtr: text,
      this: text,
    }),
  );
  expect(Object.entries(fields).map(([name, { label }]) => `${name}: ${label}`)).toEqual([
    'billingAddressCity: Billing address: city',
    'shippingAddressCity: Shipping address: city',
    'customerId: Customer: ID',
    'vatNumber: Customer: VAT number',
    'cdtr: Creditor',
    'this2: This',
  ]);
});

test('help is the start of the documentation, without markup', async () => {
  const description = 'The **order** it is for, see [here](http://127.0.0.1/).<br>In `full`.\n\nMore for programmers.';
  expect(
    await fieldsOf(object({ order: { ...text, description }, city: { ...text, description: 'The city.' } })),
  ).toEqual({
    order: { label: 'Order', required: true, help: 'The order it is for, see here. In full.' },
    city: { label: 'City', required: true },
  });
});

test.each([
  ['^[A-Z]{2}[0-9]{2}[a-zA-Z0-9]{1,30}$', 15],
  ['^(?=.*[0-9])(?=.*[a-z])[a-zA-Z0-9]+$', 8],
  ['^\\p{Script=Greek}+(-\\d{3}|/x)$', 1],
  ['[^a-z]$', 3],
])('the test case has a value that fits %s', async (pattern, minLength) => {
  const { remarks } = await importInto(describeJson(object({ code: { ...text, pattern, minLength } })));
  expect(remarks).toEqual([]);
});

test('a test case that cannot pass is announced', async () => {
  const { remarks } = await importInto(describeJson(object({ code: { ...text, pattern: '^a$', minLength: 2 } })));
  expect(remarks).toEqual(['The test case fails until you mend its fields. No valid value was found for code.']);
});

test("a description's text is never a reference, a directive or YAML of ours", async () => {
  const hostile = '${HOME} $${x} \n#: "';
  const schema = object({
    '${name}': { const: hostile },
    $when: { const: 'true' },
    '<<': object({ $each: { const: 'no' } }),
    '../a\nb': { ...text, description: hostile },
  });
  const description = describeJson(schema, { info: { title: '../${HOME}\n: x', version: '1' } });
  const { send, target: _, read, form } = await serveImported(description);
  expect(JSON.parse(await send({ aB: 'v' }))).toEqual({
    '${name}': hostile,
    $when: 'true',
    '<<': { $each: 'no' },
    '../a\nb': 'v',
  });
  expect([form.target, read('formsink.yaml').includes('$')]).toEqual(['home-x', false]);
});
