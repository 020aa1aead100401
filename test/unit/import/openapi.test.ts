import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { readOpenApi } from '../../../shared/authoring/import/openapi/read-openapi.ts';
import { wholeValuePattern } from '../../../shared/authoring/import/openapi/schema/pattern.ts';
import { Documents } from '../../../shared/authoring/import/source/documents.ts';
import { outline, outlineShape, readWith } from '../../support/import-outline.ts';
import { startTarget } from '../../support/target.ts';

const ref = (name) => `{ $ref: '#/components/schemas/${name}' }`;
const json = (schema) => `{ content: { application/json: { schema: ${schema} } } }`;

/** The model of a description's one operation. All is given as YAML. */
async function model(operation, rest = '', route = '/things', files = {}) {
  const text = `openapi: 3.1.0\npaths: { '${route}': { post: ${operation} } }\n${rest}`.replace(/\n {2,}/g, ' ');
  return (await readWith(readOpenApi, { 'api.yaml': text, ...files })).operations[0].read();
}
const withBody = (schema, schemas = '', files?) =>
  model(`{ requestBody: ${json(schema)} }`, `components: { schemas: { ${schemas} } }`, '/things', files);
const shapeOf = async (...given) => (await withBody(...given)).body.root.shape;
const lines = (members) => members.map((member) => outline(member));

test('operations that write are listed under names for a shell, a broken one too', async () => {
  const paths = parse(`
    /pets/{id}: { get: {}, put: {}, patch: { operationId: "pets/edit it" }, delete: { operationId: same } }
    /pets: { post: { operationId: same } }
    /lost: { $ref: lost.yaml }
    /far: { $ref: far.yaml }`);
  const { operations } = await readWith(readOpenApi, { 'a.yaml': { openapi: '3.0.3', paths }, 'far.yaml': 'post: {}' });
  expect(operations.map(({ name }) => name)).toEqual([
    'put-pets-id',
    'pets-edit-it',
    'same',
    'same-2',
    'lost',
    'post-far',
  ]);
  await expect(operations[4].read()).rejects.toThrow(/a.yaml:\d+: "lost.yaml"/);
  expect([(await operations[0].read()).creates, (await operations[3].read()).creates]).toEqual([false, true]);
});

describe('a schema', () => {
  test.each([
    [
      'allOf joins members and what is required, without what is only read',
      `{ allOf: [${ref('A')}, { required: [a, c], properties: { b: { type: boolean }, old: { deprecated: true } } }] }`,
      'A: { required: [id], properties: { id: { readOnly: true }, a: { type: integer } } }',
      '{a: integer, b?: boolean, old?: unfillable, c: text}',
    ],
    [
      'null is allowed in three ways',
      `{ required: [a, b, c, d], properties: { a: { type: string, nullable: true }, b: { type: ['null', integer] },
         c: { anyOf: [{ type: string, format: date }, { type: 'null' }] }, d: { type: string, nullable: true, enum: [x, y] } } }`,
      '',
      '{a~: text, b~: integer, c~: date, d: [x,y]}',
    ],
    [
      'constants and options',
      `{ required: [a, b], properties: { a: { const: 2 }, b: { enum: [x] }, c: { enum: [x, '', null] },
         d: { oneOf: [{ const: s, title: Small }, { const: l, title: Large }] } } }`,
      '',
      '{a: 2, b: "x", c?: [x], d?: [s,l]}',
    ],
    [
      'what is not described',
      `{ required: [a], properties: { a: { type: object }, b: { additionalProperties: { type: string } }, c: {},
         d: { type: array, items: { type: array } }, e: { type: object, example: { n: 1 } } } }`,
      '',
      '{a: {}, b?: unfillable, c?: text, d*: unfillable, e?: {n: integer}}',
    ],
    [
      'a visitor is not asked for the type of a plain value',
      `{ properties: { a: { anyOf: [{ type: number }, { type: string }] },
         b: { oneOf: [{ type: array, items: {} }, { type: string }] } } }`,
      '',
      '{a?: number, b?: text}',
    ],
    [
      'branches that only require',
      '{ properties: { name: {}, mail: {}, fax: {} }, oneOf: [{ required: [mail] }, { required: [fax] }] }',
      '',
      '{name?: text, (mail: text | fax: text)}',
    ],
    [
      'closed branches send a member that tells them apart',
      `{ oneOf: [{ properties: { n: {}, a: {} }, additionalProperties: false },
                 { properties: { n: {}, b: {} }, additionalProperties: false }] }`,
      '',
      '{n?: text, a: text} | {n?: text, b: text}',
    ],
    [
      'a discriminator is a constant, also where subtypes inherit from the union',
      ref('Pet'),
      `Pet: { properties: { kind: { type: string }, name: {} }, oneOf: [${ref('Cat')}, ${ref('Dog')}],
              discriminator: { propertyName: kind, mapping: { cat: '#/components/schemas/Cat' } } },
       Cat: { allOf: [${ref('Pet')}, { properties: { lives: { type: integer } } }] }, Dog: { allOf: [${ref('Pet')}] }`,
      '{name?: text, (kind: "cat", lives?: integer | kind: "Dog")}',
    ],
    [
      'a type that holds itself is known by its identity',
      ref('Node'),
      `Node: { properties: { next: { description: Next, allOf: [${ref('Node')}] }, all: { items: ${ref('Node')} } } }`,
      '{next?: again, all*: again}',
    ],
  ])('%s', async (_, schema, schemas, expected) => {
    expect(outlineShape(await shapeOf(schema, schemas))).toBe(expected);
  });

  test.each([
    ['{ type: integer, minimum: 0, exclusiveMinimum: true, exclusiveMaximum: 10 }', { min: '1', max: '9' }],
    ['{ type: integer, minimum: -2.5, maximum: 9223372036854775807 }', { min: '-2', max: '9223372036854775807' }],
    [
      '{ type: number, exclusiveMinimum: 0, multipleOf: 0.01, maximum: 1.8e308 }',
      { min: '0.01', places: 2, max: undefined },
    ],
    ['{ type: integer, multipleOf: 5, minimum: 1, maximum: 12 }', { options: [{ value: '5' }, { value: '10' }] }],
    ['{ type: integer, multipleOf: 5, minimum: 11 }', { min: '15', example: '15' }],
    ['{ type: integer, format: int32 }', { max: '2147483647' }],
    ['{ type: string, format: int64 }', { type: 'integer', isQuoted: true }],
    ['{ type: string, format: byte }', { type: 'file' }],
    ['{ type: string, format: date, pattern: "^[0-9]{8}$" }', { type: 'text', patterns: ['[0-9]{8}'] }],
    ['{ maxLength: 9, allOf: [{ maxLength: 5, minLength: 2 }] }', { type: 'text', minLength: 2, maxLength: 5 }],
  ])('%s has its rules', async (schema, expected) => {
    expect(await shapeOf(schema)).toMatchObject(expected);
  });

  test.each([
    ['\\d', 'a1b', 'ab'],
    ['^a|b$', 'xb', 'xa'],
    ['^[\\w-.]+\\@\\_x{$', 'a-.@_x{', 'a,@_x{'],
    ['\\A\\p{Alpha}[[:digit:]]\\z', 'a1', 'a1x'],
    ['/^a$/', 'a', '/a/'],
  ])('the pattern %s takes %s, and not %s', (written, good, bad) => {
    const expression = new RegExp(`^(?:${wholeValuePattern(written)})$`, 'u');
    expect([expression.test(good), expression.test(bad)]).toEqual([true, false]);
  });

  test('a pattern that is past repair is dropped with a note', async () => {
    const { body, notes } = await withBody('{ pattern: "(?i)a++" }');
    expect([body.root.shape.patterns, notes]).toEqual([[], [expect.stringMatching(/pattern .* is not checked/)]]);
  });

  test('references lead from file to file, and their siblings count', async () => {
    const shape = await shapeOf("{ $ref: 'sub/a.yaml#/a~1b', required: [n] }", '', {
      'sub/a.yaml': 'a/b: { properties: { n: { $ref: n.json } } }',
      'sub/n.json': '{ "type": "integer" }',
    });
    expect(outlineShape(shape)).toBe('{n: integer}');
  });

  const doubling = Array.from(
    { length: 40 },
    (_, n) => `U${n}: { type: object, oneOf: [{ allOf: [${ref(`U${n + 1}`)}] }, { allOf: [${ref(`U${n + 1}`)}] }] }`,
  );

  test.each([
    [ref('A'), '', /api.yaml:2: The reference .* leads to nothing/],
    [ref('A'), `A: ${ref('B')}, B: { allOf: [${ref('A')}] }`, /api.yaml:3: .* leads in a circle/],
    ['{ $ref: lost.yaml }', '', /api.yaml:2: "lost.yaml"/],
    ['{ $ref: ../outside.yaml }', '', /outside the description's folder/],
    [ref('U0'), `${doubling}, U40: {}`, /api.yaml:\d: .* too many alternatives/],
  ])('%s is refused with its place (%#)', async (schema, schemas, message) => {
    await expect(withBody(schema, schemas)).rejects.toThrow(message);
  });
});

describe('a body', () => {
  const object = '{ required: [a], properties: { a: {}, to: { required: [city], properties: { city: {} } } } }';

  test.each([
    [
      `text/xml: { schema: ${object} }, application/x+json: { schema: ${object} }`,
      'json application/x+json',
      'body: {a: text, to?: {city: text}}',
    ],
    [`application/x-www-form-urlencoded: { schema: ${object} }`, 'form', 'body: {a: text, to?: {city: text}}'],
    ['multipart/form-data: { schema: { properties: { f: { format: binary } } } }', 'multipart', 'body: {f?: file}'],
    ['text/csv: { schema: { type: string } }', 'text text/csv', 'text: text'],
    ['image/*: {}', 'file', 'file: file'],
    [`application/json: { examples: { one: { value: '{ "n": 1 }' } } }`, 'json', 'body: {n: integer}'],
    [
      `application/xml: { schema: { xml: { name: pet }, properties: { id: { xml: { attribute: true } },
         tags: { xml: { wrapped: true }, items: { xml: { name: tag } } }, url: { items: {} } } } }`,
      'xml',
      'pet: {@id?: text, tags?: {tag*: text}, url*: text}',
    ],
  ])('of %s', async (content, kind, expected) => {
    const { body } = await model(`{ requestBody: { content: { ${content} } } }`);
    expect([`${body.kind} ${body.contentType ?? ''}`.trim(), outline(body.root)]).toEqual([kind, expected]);
  });

  test('in 2.0 is made of parameters, and its address of host, basePath and schemes', async () => {
    const { operations } = await readWith(readOpenApi, {
      'a.yaml': parse(`{ swagger: "2.0", host: api.example.org, basePath: /v1, schemes: [http, https],
        definitions: { A: { properties: { n: { type: integer } } } }, paths: { /a: {
        post: { parameters: [{ in: body, name: b, schema: { $ref: "#/definitions/A" } }] },
        put: { parameters: [{ in: formData, name: f, type: file, required: true }, { in: formData, name: n, type: number }] } } } }`),
    });
    const [post, put] = [await operations[0].read(), await operations[1].read()];
    expect([post.service.url, outline(post.body.root)]).toEqual(['https://api.example.org/v1', 'body: {n?: integer}']);
    expect([put.body.kind, outline(put.body.root)]).toEqual(['multipart', 'body: {f: file, n?: number}']);
  });
});

test('parameters go to the path, the query and the headers', async () => {
  const { path, trailingSlash, query, headers } = await model(
    `{ parameters: [{ in: path, name: id, schema: { type: integer } }, { in: header, name: Accept },
       { in: header, name: X-Api-Key, required: true }, { in: header, name: X-Shop },
       { in: query, name: by, style: deepObject, schema: { properties: { day: { format: date } } } }] }`,
    '',
    '/a%20b/{id}.{type}/?do=add#second',
  );
  expect(path.map((pieces) => pieces.map((piece) => (piece.kind ? outline(piece) : piece)))).toEqual([
    ['a b'],
    ['id: integer', '.', 'type: text'],
  ]);
  expect([trailingSlash, lines(query), lines(headers)]).toEqual([
    true,
    ['do: "add"', 'by[day]?: date'],
    ['X-Api-Key!: text', 'X-Shop?: text'],
  ]);
});

test.each([
  [`[{ url: 'https://{zone}.example.org/v1', variables: { zone: { default: eu } } }]`, 'https://eu.example.org/v1'],
  ['[{ url: //example.org/v1 }]', 'https://example.org/v1'],
  ['[{ url: /v1 }]', undefined],
])('the servers %s are at %s', async (servers, url) => {
  expect((await model('{}', `servers: ${servers}`)).service.url).toBe(url);
});

test('a relative server is where the description was read', async () => {
  const target = await startTarget();
  target.reply = { body: 'openapi: 3.0.0\nservers: [{ url: ../v2 }]\npaths: { /a: { post: {} } }' };
  const documents = new Documents(new URL(`${target.url}/api/docs/openapi`), { fetch: false });
  const { operations } = await readOpenApi(await documents.entry(), documents);
  expect((await operations[0].read()).service.url).toBe(`${target.url}/api/v2`);
});

test.each([
  ['[{ basic: [] }]', { type: 'basic' }, []],
  ['[{ code: [] }]', { type: 'bearer' }, []],
  ['[{ code: [] }, { client: [a, b] }]', { type: 'oauth2', tokenUrl: 'https://example.org/token', scope: 'a b' }, []],
  ['[{ query: [] }]', { type: 'apiKey', query: 'key' }, []],
  ['[{ query: [], basic: [] }]', { type: 'basic' }, ['key!: text']],
  ['[]', undefined, []],
])('the security %s is %j', async (security, auth, parameters) => {
  const { service, query } = await model(
    `{ security: ${security} }`,
    `servers: [{ url: 'https://example.org/v1' }]\ncomponents: { securitySchemes: { basic: { type: http, scheme: Basic },
       query: { type: apiKey, in: query, name: key }, code: { type: oauth2, flows: { implicit: {} } },
       client: { type: oauth2, flows: { clientCredentials: { tokenUrl: /token } } } } }`,
  );
  expect([service.auth, lines(query)]).toEqual([auth, parameters]);
});

describe('a reply', () => {
  const replyOf = async (success, refusal) =>
    (await model(`{ responses: { 201: ${json(success)}, 422: ${json(refusal)} } }`)).reply;
  const text = '{ type: string }';
  const [record, message] = [`{ properties: { id: ${text} } }`, `{ properties: { message: ${text} } }`];
  const fastApi = `{ properties: { detail: { items: { properties: { loc: { items: {} }, msg: ${text} } } } } }`;

  test('gives what identifies the record, and no secret', async () => {
    const data = `{ properties: { session_id: ${text}, order_id: { type: integer }, status: { enum: [open] } } }`;
    const { get, example } = await replyOf(`{ properties: { data: ${data} } }`, '{}');
    expect(Object.fromEntries(get)).toEqual({ order_id: 'data.order_id', status: 'data.status' });
    expect(example).toMatchObject({ status: 201, body: '{"data":{"order_id":1001,"status":"open"}}' });
  });

  test.each([
    [record, fastApi, { select: 'detail', message: 'msg', field: 'loc' }],
    ['{}', fastApi, { select: 'detail.[0]', message: 'msg', field: 'loc' }],
    [record, `{ properties: { title: ${text}, detail: ${text} } }`, { select: 'detail' }],
    [record, `{ properties: { title: ${text}, errors: { additionalProperties: {} } } }`, { select: 'errors' }],
    ['{}', `{ properties: { error: ${message} } }`, { select: 'error.message' }],
    [record, message, { select: 'message' }],
    [message, message, undefined],
    [`{ oneOf: [${record}, ${message}] }`, message, undefined],
    ['{}', message, undefined],
    [ref('Lost'), message, undefined],
  ])('has its messages only where no success has any (%#)', async (success, refusal, errors) => {
    expect((await replyOf(success, refusal)).errors).toEqual(errors && { ...errors, below: 500 });
  });
});
