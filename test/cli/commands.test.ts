import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ddcFormsIn } from '../../shared/authoring/html-form/forms.ts';
import { eventually, formsink, startCommand } from '../support/cli.ts';
import { call, pairs } from '../support/client.ts';
import { orderProject, writeFolder } from '../support/project.ts';
import { expectError, startShop } from '../support/sink.ts';
import { latch, startTarget } from '../support/target.ts';

const CLOSED = { auth: { type: 'bearer', token: 't' } };

test('every command has help, and a wrong call exits with 2', async () => {
  const cwd = writeFolder();
  const commands = (await formsink(cwd, '--help')).stdout.match(/(?<=^ {2})[a-z]+/gm).filter((name) => name !== 'help');
  expect(commands).toEqual(expect.arrayContaining(['serve', 'demo', 'init', 'check', 'sign']));
  for (const name of commands)
    expect(await formsink(cwd, name, '--help')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(`formsink ${name}`),
    });
  expect(await formsink(cwd, 'serve', '--port', 'x')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--port'),
  });
  expect(await formsink(cwd, 'serve')).toMatchObject({
    code: 2,
    stderr: 'formsink.yaml:1: The file does not exist.\n',
  });
});

test('init writes a project that passes check, and overwrites nothing', async () => {
  const cwd = writeFolder();
  expect((await formsink(cwd, 'init', 'my site')).code).toBe(0);
  expect(await formsink(cwd, 'check', '--config', 'my site/formsink.yaml')).toMatchObject({
    code: 0,
    stdout: 'No problems in 2 targets, 1 profile, 1 template, 1 list, 2 forms.\n',
  });
  expect(await formsink(cwd, 'init', 'my site')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Nothing was written'),
  });
});

test.each(['check', 'serve'])('%s lists every problem with its file and line', async (command) => {
  const cwd = writeFolder({
    ...orderProject('http://127.0.0.1:1'),
    'profiles/z.properties': 'a.ItemAttribute.x=./[\na.ItemAttribute.y=./q:y\nb.Name=order',
    'templates/bad.xml': '<a>\n<b></a>',
  });
  const { code, stderr } = await formsink(cwd, command);
  expect(code).toBe(2);
  expect(stderr.trimEnd().split('\n')).toEqual([
    expect.stringMatching(/^profiles\/z\.properties:1: .*not a valid XPath/),
    expect.stringMatching(/^profiles\/z\.properties:2: Unknown prefix "q"/),
    expect.stringMatching(/^profiles\/z\.properties:3: Duplicate profile name "order"/),
    expect.stringMatching(/^templates\/bad\.xml:2: Ill-formed XML/),
  ]);
});

describe('serve', () => {
  test('only warns of an ill-formed template, and says when its port is taken', async () => {
    const cwd = writeFolder({ ...orderProject('http://127.0.0.1:1'), 'templates/bad.xml': '<' });
    const server = await startCommand(cwd, ['serve', '--port', '0']);
    expect(server.output).toMatch(/"warn".*templates\/bad\.xml:1/);
    expect(await formsink(cwd, 'serve', '--port', new URL(server.url).port)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('is in use'),
    });
  });

  test('finishes a post in progress before it stops', async () => {
    const target = await startTarget();
    const { opened, open } = latch();
    target.reply = () => opened;
    const server = await startCommand(writeFolder(orderProject(target.url, { shutdown: { pause: 0 } })), [
      'serve',
      '--port',
      '0',
    ]);
    const answer = server.post({ 'ddc.method': 'delete', 'ddc.uri.target': `${target.url}/api/1` });
    await eventually(() => target.requests.length).toBe(1);
    server.child.kill('SIGTERM');
    await eventually(() => server.get('/readyz').then(({ status }) => status, String)).not.toBe(200);
    open({});
    expect([(await answer).json.status, await server.exited]).toEqual(['success', [0, null]]);
  });

  test('signs on the admin listener, for the holder of its token', async () => {
    const target = await startTarget();
    const cwd = writeFolder(orderProject(target.url, { admin: { port: 0, token: 'admin-token' } }, CLOSED));
    const server = await startCommand(cwd, ['serve', '--port', '0']);
    const fields = { 'ddc.method': 'delete', 'ddc.uri.target': `${target.url}/api/1` };
    const sign = (token, body) =>
      call(`${server.admin}/sign`, {
        method: 'POST',
        body,
        headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
      });
    expect((await sign('wrong', JSON.stringify({ fields }))).status).toBe(401);
    expectError(await sign('admin-token', '{'), 400, 'bad_form');
    expectError(await sign('admin-token', '{"field":[]}'), 400, 'bad_parameter', /fields/);
    const { signature } = (await sign('admin-token', JSON.stringify({ fields, expiresIn: '5m' }))).json;
    expect((await server.post({ ...fields, 'ddc.signature': signature })).status).toBe(200);
  });
});

describe('sign', () => {
  const page = (
    url,
    extra = '',
  ) => `<!doctype html>\r\n<title>Größe</title><form action="/search"><input name="q"></form>
<table><form method="post"><tr><td>
<input type="hidden" name="ddc.method" value="delete"><INPUT TYPE=HIDDEN name=ddc.uri.target value="${url}/api/é?a=1&amp;b=2">
<input type="hidden" name="ddc.passback.row" value="7" data-pin><input name="ddc.passback.note" value="free">${extra}
</td></tr></form></table>`;
  const fieldsOf = (html) => Object.fromEntries(ddcFormsIn(html)[0].controls.map(({ name, value }) => [name, value]));

  test('prints the signature for fields', async () => {
    const { folder, form, post } = await startShop({ target: CLOSED });
    const { stdout } = await formsink(folder, 'sign', ...pairs(form({})).map((pair) => pair.join('=')));
    expect((await post({ 'ddc.signature': stdout })).status).toBe(200);
  });

  test.each([
    ['utf8', ''],
    ['utf8', '\ufeff'],
    ['latin1', ''],
    ['utf16le', '\ufeff'],
  ])('signs an HTML file in %s, twice, and changes nothing else', async (encoding, mark) => {
    const { folder, sink, target } = await startShop({
      target: CLOSED,
      files: ({ url }) => ({ 'page.html': Buffer.from(mark + page(url), encoding) }),
    });
    for (const time of ['1h', '2h'])
      expect((await formsink(folder, 'sign', 'page.html', '--write', '--expires-in', time)).code).toBe(0);
    const signed = readFileSync(join(folder, 'page.html'), encoding);
    expect(signed.replace(/<input type="hidden" name="ddc\.signature" value="[\w.-]+">/, '')).toBe(
      mark + page(target.url),
    );
    expect((await sink.post({ ...fieldsOf(signed), 'ddc.passback.note': 'typed' })).status).toBe(200);
    expectError(await sink.post({ ...fieldsOf(signed), 'ddc.passback.row': '8' }), 403, 'bad_signature');
  });

  test('names a form that cannot be signed', async () => {
    const { folder } = await startShop({
      files: ({ url }) => ({ 'page.html': page(url, '<select name="ddc.profile.in"></select>') }),
    });
    expect(await formsink(folder, 'sign', 'page.html')).toEqual({
      code: 2,
      stdout: '',
      stderr: 'page.html:3: ddc.profile.in would be signed, so it must be a hidden input.\n',
    });
  });
});
