import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { json } from '../support/api.ts';
import { formsink, ROOT } from '../support/cli.ts';
import { exampleFiles, startExample } from '../support/examples.ts';
import { startMailServer } from '../support/mail.ts';
import { startTarget } from '../support/target.ts';

const page = (name) => readFileSync(`${ROOT}docs/${name}.md`, 'utf8');

test('the form in docs/bodies.md sends the JSON and the XML that stand there', async () => {
  const target = await startTarget();
  const files = exampleFiles('bodies');
  const asXml = files['forms/order.yaml'].replace(
    /^body:.*/ms,
    () => /^body:\n {2}xml.*?(?=```)/ms.exec(page('bodies'))[0],
  );
  const sink = await startExample({ ...files, 'forms/xml.yaml': asXml }, { SHOP_URL: target.url });
  for (const form of ['order', 'xml'])
    await sink.post({ customer: 'ACME', 'lines[0].sku': 'A1', 'lines[0].quantity': '2' }, { path: `/forms/${form}` });
  expect(JSON.parse(target.requests[0].body)).toEqual(JSON.parse(/```json\n(.*)/.exec(page('bodies'))[1]));
  expect(target.last.body).toContain('<order xmlns="urn:shop" customer="ACME">\n  <line sku="A1">2</line>\n</order>');
});

test('the form in docs/replies.md reads each answer as its table says', async () => {
  const target = await startTarget();
  const sink = await startExample(exampleFiles('replies'), { CLUB_URL: target.url });
  const results = [];
  for (const [, answer] of page('replies').matchAll(/^\| `(\{.*?\})` \|/gm)) {
    target.reply = json(JSON.parse(answer));
    results.push((await sink.post({ email: 'a@example.org' }, { path: '/forms/join' })).json);
  }
  expect(results).toMatchObject([
    { status: 'success', resultAttributeData: { number: '7' } },
    { errors: [{ field: 'email', message: 'Already a member.' }] },
    { code: 'target_rejected' },
  ]);
});

test('the case in docs/editing.md passes', { tags: 'slow' }, async () => {
  const { folder } = await startExample(exampleFiles('editing'), { DESK_URL: 'http://127.0.0.1:1' });
  expect(await formsink(folder, 'test')).toMatchObject({
    code: 0,
    stderr: '',
    stdout: expect.stringMatching(/1 passed, 0 failed/),
  });
});

test('the form in docs/long-forms.md leads past the page that does not apply, to its confirmation', async () => {
  const target = await startTarget();
  target.reply = json({ id: 7 });
  const sink = await startExample(exampleFiles('long-forms'), { OFFICE_URL: target.url });
  const headers = {};
  const titles = [];
  for (const fields of [{ _page: '1', first: 'A', last: 'B' }, { _page: '3' }, { _page: 'review', _action: 'send' }]) {
    const { draft, form } = (await sink.post(fields, { path: '/forms/apply', headers })).json;
    headers['formsink-draft'] = draft;
    titles.push(form.stop.title);
  }
  expect([titles, target.last.body]).toEqual([
    ['Papers', 'Check your answers', 'Application received'],
    '{"first":"A","last":"B","business":false}',
  ]);
});

test('the form in docs/mail.md mails its owner, and a receipt', async () => {
  const smtp = await startMailServer();
  const files = exampleFiles('mail');
  files['forms/contact.yaml'] += /^receipt:.*?(?=```)/ms.exec(page('mail'))[0];
  const sink = await startExample(files, { MAIL_URL: smtp.url });
  await sink.post({ email: 'you@example.org', message: 'Hello' }, { path: '/forms/contact' });
  const mails = await smtp.received(2);
  expect(Object.fromEntries(mails.map(({ recipients, subject }) => [recipients, subject]))).toEqual({
    'owner@example.org': 'Message from you@example.org',
    'you@example.org': 'We have your request',
  });
});

test('the form in docs/profiles.md fills its template, and reads the id', async () => {
  const target = await startTarget();
  target.reply = { status: 201, body: '<order xmlns="urn:example:orders" id="7"/>' };
  const sink = await startExample(exampleFiles('profiles'), { SHOP_URL: target.url });
  const result = (await sink.post({ note: 'Tea & cake' }, { path: '/forms/order' })).json;
  expect(result.resultAttributeData).toEqual({ id: '7' });
  expect(target.last.body).toContain('<state>new</state><note>Tea &amp; cake</note>');
});

test('the target in docs/delivery.md queues a post while its API is unavailable', async () => {
  const target = await startTarget();
  target.reply = { status: 503, body: '' };
  const files = {
    ...exampleFiles('delivery'),
    'forms/lead.yaml': { target: 'crm', fields: { name: {} }, body: 'json' },
  };
  const sink = await startExample(files, { CRM_URL: target.url });
  expect(await sink.post({ name: 'A' }, { path: '/forms/lead' })).toMatchObject({
    status: 202,
    json: { status: 'queued' },
  });
});
