import { expect, test } from 'vitest';
import { describeJson, importInto, serveImported } from '../../support/import.ts';

const names = (stem, count) => Array.from({ length: count }, (_, index) => stem + 'zyxwvutsrqponmlkjihgfedcba'[index]);
const texts = (stem, count) => Object.fromEntries(names(stem, count).map((name) => [name, { type: 'string' }]));
const part = (properties) => ({ type: 'object', required: Object.keys(properties), properties });
const ORDER = part({
  buyer: part({ ...texts('b', 4), address: part(texts('a', 3)), country: part({ code: { type: 'string' } }) }),
  ...texts('g', 5),
  payment: {
    oneOf: [
      { title: 'Card', ...part({ card: part(texts('c', 8)) }) },
      { title: 'Bank', ...part({ bank: part(texts('k', 8)) }) },
    ],
  },
  total: part(texts('t', 2)),
});

test('a form of 20 fields has no pages, and a flat one of more is split evenly', async () => {
  const small = await importInto(describeJson(part(texts('f', 20))));
  expect([small.form.pages, small.form.review]).toEqual([undefined, undefined]);
  const { form } = await importInto(describeJson(part(texts('f', 22))));
  expect(form.review).toBe(true);
  expect(form.pages).toEqual([
    { title: 'General, part 1', fields: names('f', 11) },
    { title: 'General, part 2', fields: names('f', 22).slice(11) },
  ]);
});

test("pages and sections follow the request's parts, and a branch's page follows its question", async () => {
  const { form, remarks } = await importInto(describeJson(ORDER));
  expect(form.pages).toEqual([
    { title: 'General', fields: [...names('g', 5), { section: 'Total', fields: names('t', 2) }] },
    { title: 'Buyer', fields: [...names('b', 4), 'countryCode', { section: 'Address', fields: names('a', 3) }] },
    { title: 'Payment', fields: ['paymentKind'] },
    { title: 'Payment: card', when: "paymentKind == 'card'", fields: names('c', 8) },
    { title: 'Payment: bank', when: "paymentKind == 'bank'", fields: names('k', 8) },
  ]);
  expect([form.fields.az.label, form.fields.countryCode.label]).toEqual(['Az', 'Country: code']);
  expect([form.fields.cz, remarks]).toEqual([{ label: 'Cz', required: true }, []]);
});

test('a question stays before a branch that is a plain value', async () => {
  const amount = { oneOf: [{ type: 'string' }, part(texts('m', 2))] };
  const { form } = await importInto(describeJson(part({ amount, ...texts('f', 21) })));
  const order = form.pages.flatMap(({ fields }) => fields.flatMap((block) => block.fields ?? block));
  expect(order.slice(-4)).toEqual(['amountKind', 'amount', 'mz', 'my']);
});

test('one post of all fields sends the chosen branch alone', async () => {
  const { form, send } = await serveImported(describeJson(ORDER));
  const fields = Object.fromEntries(Object.keys(form.fields).map((name) => [name, 'x']));
  const { payment, total } = JSON.parse(await send({ ...fields, paymentKind: 'bank' }));
  expect([Object.keys(payment), total]).toEqual([['bank'], { tz: 'x', ty: 'x' }]);
  expect(await send({ ...fields, paymentKind: 'card', cz: '', kz: '' })).toEqual(['cz required']);
});
