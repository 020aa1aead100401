import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Validator } from '@seriousme/openapi-schema-validator';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { formsink, ROOT, startCommand } from '../support/cli.ts';
import { call } from '../support/client.ts';
import { startMailServer } from '../support/mail.ts';
import { writeFolder } from '../support/project.ts';
import { startTarget } from '../support/target.ts';

const CONTACT = {
  title: 'Contact',
  fields: {
    email: { label: 'Address', type: 'email', required: true },
    message: { label: 'Message', multiline: true },
    scan: { label: 'Scan', type: 'file' },
  },
  keep: '90d',
  notify: { to: ['owner@example.org', 'desk@example.org'], replyTo: 'email', subject: 'From ${email}' },
  receipt: { to: 'email', subject: 'Thanks', text: 'We have it.' },
};
const TICKET = {
  fields: { email: { type: 'email' } },
  target: 'api',
  body: 'json',
  reply: { get: { ticket: 'id' } },
  notify: { to: 'owner@example.org', subject: 'Ticket ${ticket}' },
  receipt: { to: 'email', subject: 'Thanks', text: 'It is number ${ticket}.' },
};
const EMAIL = 'you@example.org';

const project = (files = {}, mail = {}, config = {}) =>
  writeFolder({
    'formsink.yaml': { forms: 'forms', mail: { url: 'folder:mail', from: 'forms@example.org', ...mail }, ...config },
    'forms/contact.yaml': CONTACT,
    'a.txt': 'abc',
    ...files,
  });

test('preview prints what would be kept and mailed, and does neither', async () => {
  const cwd = project();
  expect(await formsink(cwd, 'preview', 'contact', `email=${EMAIL}`, 'message=One\nTwo', 'scan=@a.txt')).toEqual({
    code: 0,
    stderr: '',
    stdout: `# Would be kept for 90 days
Address: you@example.org
Message: One
  Two
Scan: a.txt

# Mail
To: owner@example.org, desk@example.org
Reply-To: you@example.org
Subject: From you@example.org
Attached: a.txt (3 bytes)

Address:
  you@example.org

Message:
  One
  Two

Scan:
  a.txt

# Receipt
To: you@example.org
Subject: Thanks

We have it.
`,
  });
  expect(['mail', '.formsink/store.db'].filter((path) => existsSync(join(cwd, path)))).toEqual([]);
});

test("a group's rows stand apart in a mail", async () => {
  const fields = { items: { label: 'Items', type: 'group', fields: { a: { label: 'A' }, b: { label: 'B' } } } };
  const cwd = project({ 'forms/rows.yaml': { fields, notify: { to: EMAIL } } });
  const { stdout } = await formsink(cwd, 'preview', 'rows', 'items[0].a=1', 'items[0].b=2', 'items[1].a=3');
  expect(stdout).toContain('Items:\n  A: 1\n  B: 2\n  \n  A: 3\n');
});

test("preview --send prints the mail server's answers, fails with one of them, and keeps nothing", async () => {
  const server = await startMailServer();
  const cwd = project({}, { url: server.url });
  const send = () => formsink(cwd, 'preview', 'contact', `email=${EMAIL}`, '--send');
  expect(await send()).toMatchObject({ code: 0, stdout: expect.stringMatching(/owner@example.org: accepted.*250/) });
  expect(server.mails.flatMap(({ recipients }) => recipients)).toEqual([...CONTACT.notify.to, EMAIL]);
  server.onRecipient = (address) => (address === 'owner@example.org' ? 550 : undefined);
  expect(await send()).toMatchObject({ code: 1, stdout: expect.stringMatching(/owner@example.org: rejected.*550/) });
  expect(existsSync(join(cwd, '.formsink/store.db'))).toBe(false);
});

test("preview's mails follow the request, have the reply's values, and are not sent after a refusal", async () => {
  const [target, server] = [await startTarget(), await startMailServer()];
  const cwd = project({ 'forms/ticket.yaml': TICKET }, { url: server.url }, { targets: { api: { url: target.url } } });
  const preview = (...flags) => formsink(cwd, 'preview', 'ticket', `email=${EMAIL}`, ...flags);
  expect((await preview()).stdout).toMatch(/^POST .*\n\n# Mail\n.*Subject: Ticket 0\n.*It is number 0\.\n$/s);
  target.reply = { status: 400, body: '{}' };
  expect([(await preview('--send')).code, server.mails]).toEqual([1, []]);
  target.reply = { headers: { 'content-type': 'application/json' }, body: '{"id":12}' };
  await preview('--send');
  expect(server.mails.map(({ subject }) => subject)).toEqual(['Ticket 12', 'Thanks']);
});

test('test compares the mails, and says how they differ', async () => {
  const fields = { email: EMAIL, message: 'One\nCafé', scan: { filename: 'a.txt', content: 'abc' } };
  const { to } = CONTACT.notify;
  const right = { to, replyTo: EMAIL, subject: `From ${EMAIL}`, contains: ['One Cafe\u0301'], attachments: ['a.txt'] };
  const wrong = { to: EMAIL, replyTo: 'a@example.org', subject: 'Hi', contains: 'Three', attachments: [] };
  const cases = [
    { name: 'right', fields, mails: [right, { to: EMAIL, attachments: [] }] },
    { name: 'invalid', mails: [], result: { code: 'validation_failed' } },
    { name: 'wrong', fields, mails: [wrong, {}] },
    { name: 'none', fields, mails: [] },
  ];
  const { code, stdout } = await formsink(project({ 'forms/contact.test.yaml': cases }), 'test');
  expect([code, ...stdout.replace(/ +\S+\.test\.yaml:\d+: /g, '').split('\n')]).toEqual([
    1,
    'ok   contact: right',
    'ok   contact: invalid',
    'FAIL contact: wrong',
    'mails[0].to: expected ["you@example.org"], got ["owner@example.org","desk@example.org"]',
    'mails[0].replyTo: expected "a@example.org", got "you@example.org"',
    'mails[0].attachments: expected [], got ["a.txt"]',
    'mails[0].subject: expected "Hi", got "From you@example.org"',
    'mails[0].contains: "Three" is not in "Address: you@example.org Message: One Café Scan: a.txt"',
    'FAIL contact: none',
    'mails: expected none, got 2: "From you@example.org" to owner@example.org, desk@example.org; "Thanks" to you@example.org',
    '2 passed, 2 failed',
    '',
  ]);
  const schema = JSON.parse(readFileSync(join(ROOT, 'dist/schema/test.json'), 'utf8'));
  const fits = new Ajv({ strict: false }).compile(schema);
  expect([fits(cases), fits([{ name: 'a', mails: [{ cc: EMAIL }] }])]).toEqual([true, false]);
});

test("test refuses files that only a mail would hold, and gives a queued post's values to the receipt alone", async () => {
  const fields = { email: EMAIL, scan: { filename: 'a.txt', content: 'abc' } };
  const mails = [{ subject: 'Ticket' }, { contains: 'number 12' }];
  const files = {
    'forms/contact.test.yaml': [{ name: 'kept', fields, mails: [{ attachments: [] }, {}] }],
    'forms/mailed.yaml': { ...CONTACT, keep: undefined },
    'forms/mailed.test.yaml': [{ name: 'refused', fields, mails: [], result: { code: 'too_large' } }],
    'forms/ticket.yaml': TICKET,
    'forms/ticket.test.yaml': [{ name: 'queued', fields: { email: EMAIL }, reply: { body: { id: 12 } }, mails }],
  };
  const targets = { api: { url: 'http://127.0.0.1:1/', delivery: 'queued' } };
  const { stdout } = await formsink(project(files, { attachments: 2 }, { targets }), 'test');
  expect(stdout).toContain('3 passed, 0 failed');
});

test('a project without targets is checked, and has a valid OpenAPI document', async () => {
  const cwd = project();
  expect(await formsink(cwd, 'check')).toMatchObject({ code: 0, stderr: '' });
  const api = JSON.parse((await formsink(cwd, 'openapi')).stdout);
  expect(await new Validator().validate(structuredClone(api))).toEqual({ valid: true });
  expect(api.paths['/forms/contact'].post.responses[200].description).toBe('It is kept, or its mail is queued.');
});

test('the workbench shows the mails of a form with a target, and of one without', async () => {
  const config = { admin: { port: 0, token: 'the-token' }, targets: { api: { url: 'http://127.0.0.1:1/' } } };
  const { admin } = await startCommand(project({ 'forms/ticket.yaml': TICKET }, {}, config), ['serve', '--port', '0']);
  const preview = async (query) => {
    const headers = { authorization: 'Bearer the-token', 'content-type': 'application/x-www-form-urlencoded' };
    return (await call(`${admin}/workbench?${query}`, { method: 'POST', headers, body: `email=${EMAIL}` })).text;
  };
  expect(await preview('form=contact')).toMatch(/kept for 90 days.*Mail, not sent.*From you@.*Receipt, not sent/s);
  expect(await preview('form=ticket&reply={"id":12}')).toMatch(/Request, not sent.*Subject: Ticket 12/s);
});
