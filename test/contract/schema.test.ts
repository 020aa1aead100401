import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { errorsOf, KEY, startApi } from '../support/api.ts';
import { problemsOf } from '../support/forms.ts';
import { describeWith } from '../support/programs.ts';
import { BODY_FORM, ORDER_XML, TEMPLATE_FORM, TEMPLATE_PROJECT, VALID } from '../support/schemas.ts';
import { expectError } from '../support/sink.ts';

const row = (index, sku, count = '1') => ({ [`lines[${index}].sku`]: sku, [`lines[${index}].count`]: count });
const start = (form, target = {}) => startApi(form, { ...TEMPLATE_PROJECT, target });
const inEnvelope = (xml) =>
  `<e:Envelope xmlns:e="http://schemas.xmlsoap.org/soap/envelope/" xmlns="urn:shop"><e:Header><unknown/></e:Header><e:Body>${xml.replace(' xmlns="urn:shop"', '')}</e:Body></e:Envelope>`;

const CASES = [
  [{}, []],
  [{ title: 'Dr', careOf: 'Bo', mail: '', phone: '1', ...row(1, 'B2') }, []],
  [{ name: 'Annabel' }, ['name']],
  [{ name: '' }, ['name']],
  [{ town: '' }, ['town']],
  [{ careOf: 'Bo', town: '' }, ['town']],
  [{ mail: '' }, ['mail']],
  [{ phone: '1' }, ['phone']],
  [row(4, 'b'), ['lines[4].sku']],
  [row(4, ''), ['lines[4].sku']],
  [row(4, 'B2', ''), ['lines[4].count']],
  [{ ...row(4, 'B2', '10'), name: 'Annabel' }, ['name', 'lines[4].count']],
  [row(4, 'A1'), ['lines[4].sku']],
];
const FORMS = [
  ['a body', BODY_FORM],
  ['a template', TEMPLATE_FORM],
];

describe.each([...FORMS, ['a SOAP body', { ...BODY_FORM, body: { xml: inEnvelope(ORDER_XML) } }]])('%s', (_, form) => {
  test('is refused at the fields that break the schema, and only then', async () => {
    const { submit, target } = await start(form);
    for (const [fields, blamed] of CASES)
      expect([fields, problemsOf(await submit({ ...VALID, ...fields }))]).toEqual([
        fields,
        blamed.map((field) => `${field}: schema`),
      ]);
    expect(target.requests).toHaveLength(2);
  });

  test('is refused at its group, for no row and for too many', async () => {
    const { submit } = await start(form);
    expect(errorsOf(await submit({ ...VALID, ...row(0, '', '') }))).toEqual([
      'lines schema: Fill in at least one row.',
    ]);
    const many = await submit({ ...VALID, ...row(1, 'B1'), ...row(2, 'B2'), ...row(3, 'B3') });
    expect(problemsOf(many)).toEqual([expect.stringMatching(/^lines(\[3\]\.sku)?: schema$/)]);
  });
});

describeWith('xmllint', 'xmllint', (xmllint) => {
  test.each(FORMS)('judges the documents of %s alike', async (_, form) => {
    const { sent, folder } = await start({ ...form, schema: undefined });
    for (const [fields, blamed] of CASES) {
      const input = await sent({ ...VALID, ...fields });
      const { status } = spawnSync(xmllint, ['--noout', '--schema', 'schemas/order.xsd', '-'], { cwd: folder, input });
      expect([fields, status]).toEqual([fields, blamed.length > 0 ? 3 : 0]);
    }
  });
});

test('the message says what to change, in the language of the form, unless the author has one', async () => {
  const wrong = { ...VALID, name: 'Annabel', ...row(0, 'a', '10'), ...row(1, 'B2', 'x'), town: '' };
  expect(errorsOf(await (await start(BODY_FORM)).submit({ ...wrong, careOf: 'Bo' }))).toEqual([
    'name schema: Use at most 5 characters.',
    'town schema: Fill in this field.',
    'lines[0].sku schema: This is not in the expected form.',
    'lines[0].count schema: Enter 9 or less.',
    'lines[1].count schema: This entry cannot be accepted. Check it, and that it fits your other entries.',
  ]);
  const fields = { ...BODY_FORM.fields, name: { messages: { schema: 'Kürzer, bitte.' } } };
  const german = await start({ ...BODY_FORM, fields, language: 'de' });
  expect(errorsOf(await german.submit({ ...VALID, name: 'Annabel', ...row(0, 'A1', 'x') }))).toEqual([
    'name schema: Kürzer, bitte.',
    expect.stringContaining('Diese Angabe'),
  ]);
});

test('all the empty fields of one gap are named, and of a choice the branch that was chosen', async () => {
  const xml = ORDER_XML.replace('<mail>', `<mail fs:when="title == 'mail'">`).replace(
    '<phone>',
    `<phone fs:when="title == 'phone'">`,
  );
  const { submit } = await start({ ...BODY_FORM, body: { xml } });
  const answer = await submit({ title: 'phone', ...row(0, 'A1') });
  expect(problemsOf(answer)).toEqual(['name: schema', 'town: schema', 'phone: schema']);
  expect(problemsOf(await submit(VALID))).toEqual(['title: schema']);
});

test.each(['sync', 'queued'])('a refused post leaves its key free, and no value in the log (%s)', async (delivery) => {
  const { submit, sink } = await start(BODY_FORM, { delivery });
  const refused = await submit({ ...VALID, ...row(1, 'private') }, KEY);
  expectError(refused, 422, 'validation_failed');
  expect(refused.text).not.toMatch(/private|urn:shop/);
  expect((await submit(VALID, KEY)).json.status).toBe(delivery === 'sync' ? 'success' : 'queued');
  expect(sink.log).toContainEqual(expect.objectContaining({ reason: 'schema at /order/line[2]/@sku' }));
  expect(JSON.stringify(sink.log)).not.toContain('private');
});

test('what no field has caused is refused too', async () => {
  const { submit, sink, target } = await start({ ...BODY_FORM, body: { xml: ORDER_XML.replace('"1"', '"one"') } });
  expect(errorsOf(await submit(VALID))).toEqual([expect.stringMatching(/^ schema: Your entries cannot be passed on/)]);
  expect(sink.log).toContainEqual(expect.objectContaining({ reason: 'schema at /order/@version' }));
  expect(target.requests).toEqual([]);
});

test("a flow's step is held to its schema", async () => {
  const { fields, ...send } = BODY_FORM;
  const { submit, target } = await start({ fields, steps: [{ name: 'order', send: { target: 'api', ...send } }] });
  expect(problemsOf(await submit({ ...VALID, name: 'Annabel' }))).toEqual(['name: schema']);
  expect((await submit(VALID)).json.status).toBe('success');
  expect(target.requests).toHaveLength(1);
});

test('an upload past the 10 MB that libxml2 takes by default is checked and sent', { tags: 'slow' }, async () => {
  const { submit } = await start(BODY_FORM);
  const scan = { bytes: Buffer.alloc(9 * 2 ** 20, 7), filename: 'scan', type: 'image/png' };
  expect((await submit({ ...VALID, scan })).json.status).toBe('success');
  expect(problemsOf(await submit({ ...VALID, scan, name: '' }))).toEqual(['name: schema']);
});
