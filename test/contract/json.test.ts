import { expect, test } from 'vitest';
import { problemsOf, startForm } from '../support/forms.ts';
import { order } from '../support/project.ts';
import { expectError, op, startShop } from '../support/sink.ts';

const TEMPLATE =
  '{"9":1.10,"id":12345678901234567890,"name":"","price":0,"paid":false,"note":null,"@a.b":"","lines":[{"sku":"a","n":1}],"__proto__":{}}';
const PATHS = {
  id: 'id',
  name: 'name',
  price: 'price',
  paid: 'paid',
  note: 'note',
  dotted: '["@a.b"]',
  lines: 'lines',
  lineA: 'lines[sku=a]',
  count: 'lines.[sku=b].n',
  none: 'lines.[7].n',
  raw: 'note',
};
const FILES = {
  'templates/order.json': TEMPLATE,
  'profiles/json.properties': [
    'j.Name=json',
    'j.Type=BasicJSONSelection',
    'j.ListItemSelection=.',
    ...Object.entries(PATHS).map(([name, path]) => `j.ItemAttribute.${name}=${path}`),
    'j.ItemAttribute.raw.Type=XML',
    'j.ItemAttribute.note.Default=-',
  ].join('\n'),
};
const JSON_FORM = { 'ddc.uri.template': 'template:order.json', 'ddc.profile.in': 'json' };
const shop = () => startShop({ files: FILES });

test.each([
  [op('set', 'name', '12'), '"name":""', '"name":"12"'],
  [op('set', 'price', ' 0.10000000000000000001 '), '"price":0', '"price":0.10000000000000000001'],
  [op('set', 'price', '-007e2'), '"price":0', '"price":-7e2'],
  [op('set', 'price', '.5'), '"price":0', '"price":0.5'],
  [op('set', 'paid', 'on'), 'false', 'true'],
  [op('set', 'note', 'a"'), 'null', '"a\\""'],
  [op('set', 'dotted', 'x'), '"@a.b":""', '"@a.b":"x"'],
  [op('set', 'raw', '"', '{"a":["${value}"]}'), 'null', '{"a":["\\""]}'],
  [op('addChild', 'lines', '{"n":2.0}'), '1}]', '1},{"n":2.0}]'],
  [op('addPredecessor', 'lineA,valueSeparator=;', 'x;y', '"${value}"'), '[{', '["x","y",{'],
  [
    { ...op('addSuccessor', 'lineA', 'b', '{"sku":"${value}","n":0}'), ...op('set', 'count', '3') },
    '1}]',
    '1},{"sku":"b","n":3}]',
  ],
  [{ ...op('remove', 'lineA'), ...op('remove', 'none') }, '{"sku":"a","n":1}', ''],
])('%j changes just its place, in the type of that place', async (fields, before, after) => {
  const { sent, target } = await shop();
  expect(await sent({ ...JSON_FORM, ...fields })).toBe(TEMPLATE.replace(before, () => after));
  expect(target.last.headers).toMatchObject({
    'content-type': 'application/json',
    accept: expect.stringMatching(/^application\/json/),
  });
});

test.each([
  ...['', '1,5', '0x10', 'NaN', '1,"admin":true'].map((value) => [
    op('set', 'price', value),
    422,
    'validation_failed',
    /set-price: Enter a number/,
  ]),
  [op('set', 'paid', 'maybe'), 422, 'validation_failed', /true or false/],
  [op('set', 'lines', 'x'), 422, 'validation_failed', /list or an object/],
  [op('set', 'none', '1'), 400, 'node_not_found', /none/],
  [op('addChild', 'name', '1'), 400, 'bad_parameter', /not select an array/],
  [op('addSuccessor', 'name', '1'), 400, 'bad_parameter', /element of an array/],
  [op('addChild', 'lines', '1', '{"n":${value}}'), 400, 'bad_document', /line 1, column 6/],
  [op('addChild', 'lines', 'admin', '{"${value}":true}'), 400, 'bad_document', /member's name/],
  [{ 'ddc.uri.template': 'template:order.xml' }, 400, 'bad_document', /line 1, column 1/],
])('%j is refused', async (fields, status, code, message) =>
  expectError(await (await shop()).post({ ...JSON_FORM, ...fields }), status, code, message),
);

test('the request may be XML and the reply JSON, or the reverse', async () => {
  const { post, target } = await shop();
  target.reply = { body: TEMPLATE };
  const gets = Object.assign({}, ...['id', 'paid', 'note', 'lineA', 'none'].map((name) => op('get', name)));
  expect((await post({ 'ddc.profile.out': 'json', ...gets })).json.resultAttributeData).toEqual({
    id: '12345678901234567890',
    paid: 'false',
    note: '-',
    lineA: '{"sku":"a","n":1}',
    none: '',
  });
  target.reply = { body: order('', '5') };
  expect(
    (await post({ ...JSON_FORM, 'ddc.profile.out': 'order', ...op('get', 'id') })).json.resultAttributeData,
  ).toEqual({ id: '5' });
});

test('a JSON template needs no profile to be sent as it is', async () => {
  expect(await (await shop()).sent({ ...JSON_FORM, 'ddc.profile.in': undefined })).toBe(TEMPLATE);
});

test("a named form's typed fields fit, and an empty optional number becomes null", async () => {
  const fields = { price: { type: 'money' }, paid: { type: 'checkbox' }, id: {} };
  const operations = Object.keys(fields).map((field) => ({ action: 'set', attribute: field, field }));
  const { submit, target } = await startForm(
    { template: 'template:order.json', profile: 'json', fields, operations },
    { files: FILES },
  );
  await submit({ price: '9,50', paid: 'on', id: '' });
  expect(target.last.body).toContain('"id":null,"name":"","price":9.50,"paid":true');
  expect(problemsOf(await submit({ id: 'x' }))).toEqual(['id: number']);
});
