import { expect, test } from 'vitest';
import { BROWSER } from '../support/client.ts';
import { problemsOf, startForm } from '../support/forms.ts';
import { GROUP_FORM } from '../support/rich-form.ts';
import { expectError } from '../support/sink.ts';

test('rows are sent in order of their indexes, as text, and empty ones are left out', async () => {
  const { submit, received } = await startForm(GROUP_FORM);
  await submit({
    'lines[10].sku': '${item.count}<',
    'lines[2].sku': 'b',
    'lines[2].count': '03',
    'lines[5].sku': ' ',
    'lines[2].other': 'x',
  });
  expect(received()).toEqual(['b=3', '${item.count}&lt;=']);
});

test.each([
  [{}, ['lines: required']],
  [{ lines: '2' }, ['lines: required']],
  [{ 'lines[1].count': 'x' }, ['lines[1].sku: required', 'lines[1].count: integer']],
  [{ 'lines[0].sku': 'a', 'lines[0].gift': 'on', 'lines[1].sku': 'b' }, ['lines[0].card: required']],
  [Object.fromEntries([0, 1, 2, 3].map((row) => [`lines[${row}].sku`, 'a'])), ['lines: maxRows']],
])('%j is refused', async (fields, expected) => {
  expect(problemsOf(await (await startForm(GROUP_FORM)).submit(fields))).toEqual(expected);
});

test('JSON gives rows as objects, and anything else in their place is an error', async () => {
  const { sink, received } = await startForm(GROUP_FORM);
  const post = (lines) => sink.raw(JSON.stringify({ lines }), { 'content-type': 'application/json' }, '/forms/order');
  await post([{ sku: 'a', count: 1 }, { sku: 'b' }]);
  expect(received()).toEqual(['a=1', 'b=']);
  expectError(await post([{ sku: 'a' }, 'b']), 400, 'bad_form');
  expectError(await post([{ sku: { a: 1 } }]), 400, 'bad_form', /lines\[0\].sku/);
});

test('a row whose index cannot be read is refused, not dropped', async () => {
  const { submit } = await startForm(GROUP_FORM);
  for (const name of ['lines[].sku', 'lines[01].sku', 'lines[12345].sku', 'lines[1][sku]'])
    expectError(await submit({ 'lines[0].sku': 'a', [name]: 'b' }), 400, 'bad_form', /lines\[0\]\.<field>/);
});

test('a cell takes its options from a list, and a file', async () => {
  const form = {
    fields: { lines: { minRows: 1, fields: { pick: { options: { list: 'picks' } }, scan: { type: 'file' } } } },
    operations: [
      {
        action: 'addChild',
        attribute: 'order',
        field: 'lines',
        template: '<f n="${item.pick}">${item.scan.filename} ${item.scan}</f>',
      },
    ],
  };
  const { submit, target, received } = await startForm(form, {
    config: ({ url }) => ({ lists: { picks: { source: `${url}/api/picks`, profile: 'order' } } }),
  });
  target.reply = { body: '<order xmlns="urn:orders" id="p1"/>' };
  expect(problemsOf(await submit({ 'lines[0].pick': 'p2' }))).toEqual(['lines[0].pick: choice']);
  expect((await submit({}, { headers: BROWSER })).text).toContain('Fill in at least 1 row.');
  await submit({ 'lines[0].pick': 'p1', 'lines[0].scan': { bytes: 'abc', filename: 'a.txt' } });
  expect(received()).toEqual(['p1=a.txt YWJj']);
});
