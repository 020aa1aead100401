import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { describeJson, serveImported } from '../support/import.ts';

const text = { type: 'string' };
const object = (properties, required = [], rest = {}) => ({ type: 'object', properties, required, ...rest });
const replying = (schema) => ({ content: { 'application/json': { schema } } });
const taking = (type, schema, operation = {}) =>
  describeJson({}, { operation: { requestBody: { required: true, content: { [type]: { schema } } }, ...operation } });

test.each([
  [
    'bounds',
    object(
      {
        n: { type: 'integer', exclusiveMinimum: 10, multipleOf: 7 },
        x: { type: 'number', exclusiveMinimum: 0, exclusiveMaximum: 1 },
      },
      ['n', 'x'],
    ),
  ],
  [
    'examples that break their own rules',
    object({ n: { type: 'integer', example: 'x', default: 1.5 }, s: { enum: ['a', 'b'], example: 'c' } }, ['n', 's']),
  ],
  [
    'patterns',
    object({ a: { ...text, pattern: '\\d{3}' }, b: { ...text, format: 'uri', pattern: '^s3://' } }, ['a', 'b']),
  ],
  [
    'closed branches',
    { oneOf: ['a', 'b'].map((name) => object({ n: text, [name]: text }, [], { additionalProperties: false })) },
  ],
  ['a branch that includes another', { oneOf: [object({ a: text, b: text }, ['a', 'b']), object({ a: text }, ['a'])] }],
  [
    'two unions',
    object({ a: text, b: text, c: text }, [], {
      oneOf: [{ required: ['a'] }, { required: ['b'] }],
      anyOf: [{ required: ['c'] }, { required: ['b'] }],
    }),
  ],
  ['a high minimum', object({ n: { type: 'integer', minimum: 3_000_000_000 } }, ['n'])],
  ['lookaheads', object({ p: { ...text, pattern: '^(?=.*[A-Z])(?=.*\\d)(?=.*[!#]).{8,}$' } }, ['p'])],
  ['dependent members', object({ a: text, b: text }, ['a'], { dependencies: { a: ['b'] } })],
  ['a list at the root', { type: 'array', minItems: 1, items: object({ a: text }, ['a']) }],
])('the test case for %s sends what ajv accepts', async (_, schema) => {
  const { send, read } = await serveImported(describeJson(schema));
  const [{ fields }] = parse(read('forms/f.test.yaml'), { schema: 'failsafe' });
  const check = new Ajv({ strict: false, validateFormats: false }).compile(schema);
  check(JSON.parse(await send(fields)));
  expect(check.errors).toBeNull();
});

test("a JSON form shows the record's id, and the service's messages at their fields", async () => {
  const detail = { type: 'array', items: object({ loc: { type: 'array', items: text }, msg: text }) };
  const responses = {
    201: replying(object({ ok: { type: 'boolean' }, id: { type: 'integer' } }, ['ok'])),
    422: replying(object({ detail })),
  };
  const description = describeJson(object({ full_name: text }, ['full_name']), { operation: { responses } });
  const { sink, send, target } = await serveImported(description);

  target.reply = { status: 201, body: '{"ok":true,"id":7}' };
  expect((await sink.post({ fullName: 'Ada' }, { path: '/forms/f' })).json.resultAttributeData).toEqual({ id: '7' });
  target.reply = { status: 422, body: '{"detail":[{"loc":["body","full_name"],"msg":"Taken."}]}' };
  expect(await send({ fullName: 'Ada' })).toEqual(['fullName target']);
  target.reply = { status: 201, body: '{"ok":false}' };
  expect((await sink.post({ fullName: 'Ada' }, { path: '/forms/f' })).json.code).toBe('target_rejected');
});

test('where a success is not described, a text in `detail` is no refusal', async () => {
  const detail = { type: 'array', items: object({ msg: text }) };
  const responses = { 200: replying({}), 422: replying(object({ detail })) };
  const { send, target } = await serveImported(describeJson(object({ a: text }), { operation: { responses } }));
  target.reply = { body: '{"detail":"Saved."}' };
  expect(await send({ a: 'x' })).toBe('{"a":"x"}');
  target.reply = { status: 422, body: '{"detail":[{"msg":"Closed today."}]}' };
  expect(await send({ a: 'x' })).toMatch(/Closed today/);
});

test('a form body goes out with its query and headers', async () => {
  const parameters = [
    { in: 'query', name: 'page', required: true, schema: { type: 'integer' } },
    { in: 'header', name: 'X-Shop', required: true, schema: { enum: ['main'] } },
  ];
  const schema = object({ note: text, to: object({ city: text }) });
  const { send, target } = await serveImported(taking('application/x-www-form-urlencoded', schema, { parameters }));
  const body = await send({ page: '2', note: 'Tea & cake', city: 'Łódź' });
  expect(Object.fromEntries(new URLSearchParams(body))).toEqual({ note: 'Tea & cake', 'to[city]': 'Łódź' });
  expect([target.last.url, target.last.headers['x-shop']]).toEqual(['/api/orders?page=2', 'main']);
});

test('a multipart body has its file as a part', async () => {
  const schema = object({ title: text, scan: { ...text, format: 'binary' } }, ['title', 'scan']);
  const { sink, target } = await serveImported(taking('multipart/form-data', schema));
  const body = new FormData();
  body.set('title', 'Receipt');
  body.set('scan', new File([Buffer.from([0, 255])], 'a.bin'));
  await fetch(`${sink.url}/forms/f`, { method: 'POST', body });
  const { bytes, headers } = target.last;
  const parts = await new Response(bytes, { headers: { 'content-type': headers['content-type'] } }).formData();
  expect([parts.get('title'), parts.get('scan').name]).toEqual(['Receipt', 'a.bin']);
  expect([...new Uint8Array(await parts.get('scan').arrayBuffer())]).toEqual([0, 255]);
});

test.each([
  [
    '{"zip":"01109","n":2,"password":"hunter2"}',
    { zip: '01109', n: '3', password: 'x' },
    '{"zip":"01109","n":3,"password":"x"}',
  ],
  [
    '<a id="1"><zip>01109</zip><password>hunter2</password></a>',
    { id: '2', zip: '01109', password: 'x' },
    '<a id="2"><zip>01109</zip><password>x</password></a>',
  ],
])('the sample %s becomes a form, without its password', async (sample, fields, sent) => {
  const { send, read } = await serveImported(sample);
  expect((await send(fields)).replace(/^<\?xml.*\n|(?<=>)\s+/g, '')).toBe(sent);
  expect(read('forms/f.yaml') + read('forms/f.test.yaml')).not.toContain('hunter2');
});
