import { expect, test } from 'vitest';
import { apiProject, json } from '../support/api.ts';
import { formsink } from '../support/cli.ts';
import { writeFolder } from '../support/project.ts';
import { startTarget } from '../support/target.ts';

const FORM = {
  fields: { name: {}, age: { type: 'integer' } },
  body: 'json',
  reply: { get: { id: 'id' }, errors: 'errors' },
};
const EDIT = {
  ...FORM,
  method: 'put',
  path: ['things', '{id}'],
  fields: { id: { hidden: true }, ...FORM.fields },
  prefill: { public: true, values: { name: 'name', age: 'age' } },
};

async function start(form, options) {
  const target = await startTarget();
  const folder = writeFolder(apiProject(target.url, form, options));
  return { target, run: (...args) => formsink(folder, ...args) };
}

test('preview --send goes past the queue, and prints the reply and what was made of it, with no credential', async () => {
  const { target, run } = await start(FORM, {
    target: { delivery: 'queued', auth: { type: 'bearer', token: 'PRIVATE' } },
  });
  target.reply = json({ errors: ['Name is taken'], trace: 'for the author' }, 200, { 'set-cookie': 'a=PRIVATE' });
  const { code, stdout } = await run('preview', 'f', 'name=a', '--send');
  expect([code, target.requests.map(({ body }) => body)]).toEqual([1, ['{"name":"a"}']]);
  expect(stdout).toMatch(
    /^POST .*# Reply\nStatus 200.*for the author.*Not a success \(reply\.errors\).*"field": "name"/s,
  );
  expect(stdout).not.toContain('PRIVATE');
});

test("a flow's preview makes its writes only with --send, and then passes their values on", async () => {
  const send = (name, members) => ({
    name,
    send: { target: 'api', path: [name], body: { json: members }, reply: FORM.reply },
  });
  const { target, run } = await start({ steps: [send('a', {}), send('b', { of: '${a.id}' })] });
  target.reply = json({ id: 7 });
  expect([(await run('preview', 'f')).stdout, target.requests]).toEqual([expect.stringContaining('{"of":"0"}'), []]);
  const { code, stdout } = await run('preview', 'f', '--send');
  expect([code, target.last.body, stdout]).toEqual([
    0,
    '{"of":"7"}',
    expect.stringMatching(/## a\n.*## b\n.*"success"/s),
  ]);
});

test("an edit form's preview starts from its record", async () => {
  const { target, run } = await start(EDIT);
  target.reply = json({ name: 'Old', age: 4 });
  expect((await run('preview', 'f', 'id=7', 'name=New')).stdout).toContain('{"id":"7","name":"New","age":4}');
});

test('cases compare bodies of every kind, and what an edit form opens with', async () => {
  const right = (body, more = '') => `
- { name: right, fields: { id: 7, name: a b }, request: { body: ${body} }${more} }`;
  const RECORD = ', reads: { /api/things/7: { body: { name: Old, age: 4 } } }';
  const forms = {
    f: [
      EDIT,
      `${right('{ age: 4, name: a b, id: "7" }', `${RECORD}, prefilled: { name: Old }`)}
- { name: wrong record, fields: { id: 7 }, prefilled: { name: Other }${RECORD} }
- { name: wrong type, fields: { id: 7 }, request: { body: { id: 7 } } }
- { name: refused, fields: { id: 7 }, reply: { body: { errors: [Age is low] } }, result: { errors: [{ field: age }] } }`,
    ],
    form: [
      { ...EDIT, body: 'form' },
      right('"name=a+b&id=7"') + right('{ id: 7, name: a }').replace('right', 'wrong value'),
    ],
    parts: [{ ...EDIT, body: 'multipart' }, right('{ id: 7, name: a b }')],
    card: [{ ...EDIT, body: { text: 'FN:${name}', contentType: 'text/vcard' } }, right('"FN:a b\\n"')],
    xml: [{ ...EDIT, body: { xml: '<a><b>${name}</b></a>' } }, right('"<a> <b>a b</b> </a>"')],
  };
  const files = Object.entries(forms).flatMap(([name, [form, cases]]) => [
    [`forms/${name}.yaml`, { target: 'api', ...form }],
    [`forms/${name}.test.yaml`, cases],
  ]);
  const { stdout } = await (await start('', { files: Object.fromEntries(files) })).run('test');
  expect(stdout.match(/^FAIL.*/gm)).toEqual(['FAIL f: wrong record', 'FAIL f: wrong type', 'FAIL form: wrong value']);
  expect(stdout).toMatch(/6 passed, 3 failed/);
});
