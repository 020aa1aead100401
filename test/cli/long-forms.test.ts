import { Validator } from '@seriousme/openapi-schema-validator';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect, test } from 'vitest';
import { startServed } from '../support/admin.ts';
import { formsink } from '../support/cli.ts';
import { call } from '../support/client.ts';
import { ORDER_FORM, sendAll, startForm } from '../support/forms.ts';

const LONG = {
  fields: {
    ref: { hidden: true },
    name: { required: true },
    business: { type: 'checkbox' },
    company: { label: 'Name', required: true },
    size: { options: [{ value: 'L', label: 'Large' }] },
    note: {},
  },
  pages: [
    { title: 'About you', fields: ['name', 'business'] },
    { title: 'Your company', when: 'business', fields: ['company'] },
    { fields: ['size', 'note'] },
  ],
  review: true,
  drafts: {},
};

test("test compares a case's pages and review", async () => {
  const cases = [
    {
      name: 'private',
      fields: { name: 'A', size: 'L' },
      pages: ['About you', 'Page 3'],
      review: { Name: 'A', Business: 'No', size: 'Large', Note: 'Not answered' },
    },
    {
      name: 'wrong',
      fields: { name: 'A', business: 'true', company: 'B', size: 'L' },
      pages: ['About you'],
      review: { Name: 'A', company: 'B', Size: 'L', Ref: '' },
    },
  ];
  const { folder } = await startForm(LONG, { files: { 'forms/order.test.yaml': cases } });
  const { stdout } = await formsink(folder, 'test');
  expect(stdout).toContain('ok   order: private');
  expect(stdout.match(/(pages|review\.\w+): .*/g)).toEqual([
    'pages: expected ["About you"], got ["About you","Your company","Page 3"]',
    'review.Name: several fields have this label, so give a name: name, company',
    'review.Size: expected ["L"], got ["Large"]',
    expect.stringMatching(/^review.Ref: .*label in the review/),
  ]);
});

test('preview lists the pages, and names that of a refused field', async () => {
  const { folder } = await startForm(LONG);
  expect((await formsink(folder, 'preview', 'order', 'name=A')).stdout).toMatch(
    /^# Pages\n1\. About you\n3\. Page 3\n\nPOST /,
  );
  expect(await formsink(folder, 'preview', 'order', 'name=A', 'business=true')).toEqual({
    code: 2,
    stdout: '# Pages\n1. About you\n2. Your company\n3. Page 3\n\n',
    stderr: 'Refused on page 2, Your company: company\ncompany: Fill in this field.\n',
  });
});

test('the workbench shows all pages and the hidden fields, and previews without a draft', async () => {
  const files = { 'forms/long.yaml': { ...ORDER_FORM, ...LONG, operations: sendAll(['name']) } };
  const { admin, target } = await startServed({ files });
  const post = (body) =>
    admin('/workbench?form=long', {
      method: 'POST',
      body,
      headers: { 'content-type': 'application/x-www-form-urlencoded' },
    });
  expect((await admin('/workbench?form=long')).text).toMatch(
    /name="ref".*>About you<.*name="name".*>Your company<.*name="company".*name="note".*>Preview</s,
  );
  expect((await post('name=A&business=true')).text).toContain('Refused on page 2, Your company: company');
  const { text, headers } = await post('name=A');
  expect(text).toMatch(/Pages: About you → Page 3.*Request, not sent/s);
  expect([headers['set-cookie'], text.includes('_action'), target.requests]).toEqual([undefined, false, []]);
});

test('openapi describes what the draft routes answer, and only for a form with drafts', async () => {
  const files = { 'forms/visit.yaml': { ...ORDER_FORM, ...LONG, drafts: undefined } };
  const { folder, sink } = await startForm(LONG, { files });
  const api = JSON.parse((await formsink(folder, 'openapi')).stdout);
  expect(await new Validator().validate(structuredClone(api))).toEqual({ valid: true });
  const [create, one, submit, ...others] = Object.keys(api.paths).filter((path) => path.includes('drafts'));
  expect([create, one, submit, others]).toEqual(['/forms/order/drafts', '/drafts/{id}', '/drafts/{id}/submit', []]);

  const ajv = new Ajv2020({ strict: false, validateFormats: false });
  const fits = ({ schema }, value) => ajv.validate({ ...schema, components: api.components }, value);
  let id = '';
  for (const [method, path, fields, status] of [
    ['post', create, { size: 'wrong' }, 201],
    ['get', one, undefined, 200],
    ['post', submit, undefined, 422],
    ['patch', one, { name: 'A', size: null }, 200],
    ['post', submit, undefined, 200],
    ['get', one, undefined, 200],
    ['patch', one, { name: 'B' }, 409],
    ['delete', one, undefined, 204],
    ['get', one, undefined, 404],
  ]) {
    const { requestBody, responses } = api.paths[path][method];
    const answer = await call(sink.url + path.replace('{id}', id), {
      method: method.toUpperCase(),
      body: fields && JSON.stringify(fields),
      headers: { accept: 'application/json', ...(fields && { 'content-type': 'application/json' }) },
    });
    id ||= answer.json.id;
    const { content } = responses[status];
    expect([method, path, answer.status]).toEqual([method, path, status]);
    expect(content ? fits(content['application/json'], answer.json) : answer.text === '').toBe(true);
    if (fields) expect(fits(requestBody.content['application/json'], fields)).toBe(true);
  }
});
