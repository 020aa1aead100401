import { expect, test } from 'vitest';
import { inspect } from '../support/project.ts';

const FORMS = 'forms: forms\n';
const MAIL = `${FORMS}mail: { url: "folder:mail", from: forms@example.org }\n`;
const API = `${MAIL}targets: { api: { url: "http://127.0.0.1:1/" } }\n`;
const FIELDS = 'fields: { email: { type: email }, note: {} }\n';
const NOTIFY = 'notify:\n  to: owner@example.org\n';
const RECEIPT = 'keep: 1d\nreceipt:\n  to: email\n';
const FIXED =
  'notify.to: Expected one e-mail address, such as owner@example.org, or a list in [ ]. It cannot come from a field';

const load = (form, config = MAIL, files = {}) =>
  inspect({ 'formsink.yaml': config, 'forms/f.yaml': FIELDS + form, ...files });
const only = (start) => [expect.toSatisfy((line) => line.startsWith(start), start)];

test.each([
  ['', '1: target: This key is required, unless the form has keep or notify.'],
  ['keep: 1d\npath: [a]', '3: path: This is for a call to an API.'],
  ['keep: true', '2: keep: Expected how long to keep each submission, such as 90d'],
  ['keep: 90', '2: keep: Expected how long to keep each submission, such as 90d'],
  ['keep: 99999999999d', '2: keep: Expected at most 36500d'],
  ['notify: owner@example.org', '2: notify: Expected { to: owner@example.org }, or a list'],
  ['notify:\n  subject: a', '2: notify.to: This key is required.'],
  ['notify:\n  to: owner@example', '3: notify.to: Expected one e-mail address'],
  ['notify:\n  to:\n    - a@example.org\n    - b', '5: notify.to[1]: Expected one e-mail address'],
  ['notify:\n  to: a@example.org, b@example.org', `3: ${FIXED}`],
  ['notify: { to: a@example.org, b@example.org }', '2: notify: Inside { }, a comma ends a value.'],
  ['notify:\n  to: ${email}', `3: ${FIXED}`],
  ['notify:\n  to: ${note}@example.org', `3: ${FIXED}`],
  [`${NOTIFY}  replyTo: \${email}`, '4: notify.replyTo: Write only the name of the field'],
  [`${NOTIFY}  replyTo: a@example.org`, '4: notify.replyTo: Write only the name of the field'],
  [`${NOTIFY}  replyTo: emial`, '4: notify.replyTo: There is no field "emial". Did you mean "email"?'],
  [`${NOTIFY}  replyTo: note`, '4: notify.replyTo: Give the field note type: email.'],
  [`${NOTIFY}  subject: \${nite}`, '4: notify.subject: There is no field "nite".'],
  [`${NOTIFY}  subject: \${note:number}`, '4: notify.subject: In a mail, write only ${name}.'],
  ['notify:\n  - to: a@example.org\n  - to: b@example.org\n    when: nite', '5: notify[1].when: There is no field'],
  [`${NOTIFY}  when: note`, '2: notify: Every mail has a condition'],
  [RECEIPT, '3: receipt: Give subject and text, or draft.'],
  [`${RECEIPT}  text: a`, '3: receipt: Give subject and text together.'],
  [`${RECEIPT}  subject: a\n  text: \${note}`, '6: receipt.text: A receipt cannot hold the field note'],
  [`${RECEIPT}  subject: \${id}\n  text: a`, '5: receipt.subject: There is no value of the result "id".'],
])('a form with %j is refused', async (form, problem) => {
  expect((await load(form)).problems).toEqual(only(`forms/f.yaml:${problem}`));
});

test.each([
  [NOTIFY, '2: notify'],
  [`${RECEIPT}  subject: a\n  text: b`, '3: receipt'],
])('%j needs a mail server', async (form, place) => {
  expect((await load(form, FORMS)).problems).toEqual(only(`forms/f.yaml:${place}: This needs a mail server. Add to`));
});

test("a draft's mail needs drafts and a public URL, and takes no values", async () => {
  expect((await load(`${RECEIPT}  draft:\n    subject: a\n    text: \${note}`)).problems).toEqual([
    ...only("forms/f.yaml:7: receipt.draft.text: A draft's mail takes no values."),
    ...only('forms/f.yaml:5: receipt.draft: The form saves no drafts.'),
    ...only('forms/f.yaml:5: receipt.draft: Its link needs the URL'),
  ]);
});

test('files that are neither kept nor attached are a problem', async () => {
  const form = `fields: { scan: { type: file } }\n${NOTIFY}  attach: false\n`;
  const problems = async (text) => (await load('', MAIL, { 'forms/f.yaml': text })).problems;
  expect(await problems(form)).toEqual(only('forms/f.yaml:2: notify: Uploaded files would be lost.'));
  expect(await problems(`${form}keep: 1d`)).toEqual([]);
});

test('a form that is a step needs a target, and neither keeps nor mails', async () => {
  const files = { 'forms/flow.yaml': `${FIELDS}steps:\n  - name: first\n    form: { name: f }\n` };
  expect((await load('keep: 1d', API, files)).problems).toEqual(
    only('forms/flow.yaml:4: steps[0].form: f has no target'),
  );
  expect((await load('keep: 1d\ntarget: api\nbody: json', API, files)).warnings).toContain(
    'forms/flow.yaml:4: steps[0].form: The keep, notify and receipt of f do not apply when it is a step. Write them in this form.',
  );
});

test.each([
  ['6m', only('forms/f.yaml:2: keep: m means minutes. For months, write days: 180d.')],
  ['6min', []],
  ['60m', []],
  ['90d', []],
])('keep: %s', async (time, warnings) => {
  expect(await load(`keep: ${time}`)).toMatchObject({ problems: [], warnings });
});

test.each([
  ['mail: smtp://me:hush@host', '2: mail: Expected keys with values.'],
  ['mail:\n  from: a@example.org\n  url: smtp://me:hush/hush@host', '4: mail.url: Expected smtp://'],
  ['mail:\n  from: a@example.org\n  url: https://me:hush@host', '4: mail.url: Expected smtp://'],
  ['mail: { from: a@example.org, url: smtp://me:1,hush,hush@host }', '2: mail: Inside { }, a comma ends a value.'],
  ['mail:\n  url: smtp://me:hush@host\n  from: forms', '4: mail.from: Expected one e-mail address'],
  ['mail:\n  url: smtp://host\n  from: a@example.org\n  password: hush', '5: mail.password: Unknown key'],
  ['mail:\n  url: smtps://me:hush@host\n  from: a@example.org\n  starttls: never', '5: mail.starttls: It goes with'],
  ['mail:\n  url: folder:mail\n  from: a@example.org\n  tls: {}', '5: mail.tls: No TLS is used'],
])('%j is refused, without its password', async (mail, problem) => {
  const { problems } = await load(NOTIFY, FORMS + mail);
  expect(problems).toEqual(only(`formsink.yaml:${problem}`));
  expect(problems.join()).not.toContain('hush');
});

test.each(['', '# Later.', 'targets:', 'origins: []'])('a formsink.yaml of %j serves nothing', async (config) => {
  expect((await load('keep: 1d', config)).problems).toEqual(only('formsink.yaml:1: There is nothing to serve.'));
});

test('mail without forms gets a warning', async () => {
  expect((await load(NOTIFY, MAIL.replace(FORMS, ''))).warnings).toEqual(
    only('formsink.yaml:1: mail: No form uses this.'),
  );
});
