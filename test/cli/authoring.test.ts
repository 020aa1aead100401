import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { apiProject } from '../support/api.ts';
import { eventually, formsink, startCommand } from '../support/cli.ts';
import { ORDER_FORM, startForm } from '../support/forms.ts';
import { order, orderProject, writeFiles, writeFolder } from '../support/project.ts';
import { BODY_FORM, ORDER_SCHEMA, VALID, xsd } from '../support/schemas.ts';

test('preview prints the request without sending it or showing credentials', async () => {
  const fields = { note: { required: true }, scan: { type: 'file', accept: 'image/*' } };
  const { folder, target } = await startForm(
    { fields },
    { files: { 'a.png': 'abc' }, target: { auth: { type: 'bearer', token: 'hush' } } },
  );
  expect((await formsink(folder, 'preview', 'order', 'note=a=b', 'scan=@a.png')).stdout).toBe(
    `POST ${target.url}/api/orders\naccept: application/atom+xml, application/xml, text/xml, */*;q=0.1\ncontent-type: application/xml\nauthorization: (hidden)\n\n<?xml version="1.0" encoding="UTF-8"?>\n${order('<note>-</note><f n="note">a=b</f><f n="scan">YWJj</f>')}\n`,
  );
  expect((await formsink(folder, 'preview', 'ddc.method=delete', `ddc.uri.target=${target.url}/api/1`)).stdout).toMatch(
    /^DELETE /,
  );
  expect(await formsink(folder, 'preview', 'order')).toMatchObject({ code: 2, stderr: 'note: Fill in this field.\n' });
  expect(await formsink(folder, 'preview', 'order', 'nite=1')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Did you mean "note"'),
  });
  expect(target.requests).toEqual([]);
});

test("test passes the starter's cases, and says how a broken one differs", async () => {
  const cwd = writeFolder();
  await formsink(cwd, 'init');
  expect(await formsink(cwd, 'test')).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/\n6 passed, 0 failed\n$/),
  });
  const form = readFileSync(join(cwd, 'forms/comment.yaml'), 'utf8');
  writeFiles(cwd, {
    'forms/comment.yaml': form.replace(',;', ';').replace(/(when: notify }\n) +required: true/, '$1'),
  });
  const { code, stdout } = await formsink(cwd, 'test', 'comment');
  expect(code).toBe(1);
  expect(stdout).toMatch(
    /FAIL comment: sends a comment.*comment\.test\.yaml:2: request\.body: expected .*food, drink/s,
  );
  expect(stdout).toMatch(
    /expected none, but one was sent.*result\.code: expected "validation_failed", got nothing.*1 passed, 2 failed/s,
  );
});

test('test answers reads from the case, and takes files', async () => {
  const example = {
    name: 'edits',
    fields: { scan: { filename: 'a', content: 'abc' } },
    reads: { '/api/orders': { headers: { ETag: '"1"' }, body: order('') } },
  };
  const files = {
    'forms/order.test.yaml': [
      { ...example, request: { headers: { 'If-Match': '"1"' }, body: order('<f n="scan">YWJj</f>') } },
    ],
  };
  const { folder, target } = await startForm(
    { method: 'put', template: 'self', fields: { scan: { type: 'file' } } },
    { files },
  );
  expect([(await formsink(folder, 'test')).stdout, target.requests]).toEqual([
    'ok   order: edits\n1 passed, 0 failed\n',
    [],
  ]);
});

test('serve --watch reloads, and keeps the last good configuration on an error', async () => {
  const cwd = writeFolder({
    ...orderProject('http://127.0.0.1:1', { forms: 'forms' }),
    'forms/a.yaml': { ...ORDER_FORM, title: 'First' },
  });
  const server = await startCommand(cwd, ['serve', '--watch', '--port', '0']);
  const page = async (name) => (await server.get(`/forms/${name}`)).text;
  writeFiles(cwd, { 'forms/b.yaml': { ...ORDER_FORM, title: 'Second' } });
  await eventually(() => page('b')).toContain('Second');
  writeFiles(cwd, { 'forms/b.yaml': { ...ORDER_FORM, title: 'Third', target: 'none' } });
  await eventually(() => server.output).toMatch(/forms\/b\.yaml:1: target.*not reloaded/);
  expect(await page('b')).toContain('Second');
  writeFiles(cwd, { 'forms/b.yaml': { ...ORDER_FORM, title: 'Fourth' } });
  await eventually(() => page('b')).toContain('Fourth');
});

test("serve --watch sees a schema's files, also one that was missing", async () => {
  const cwd = writeFolder(apiProject('http://127.0.0.1:1', BODY_FORM, { files: ORDER_SCHEMA }));
  const server = await startCommand(cwd, ['serve', '--watch', '--port', '0']);
  const types = 'schemas/parts/types.xsd';
  writeFiles(cwd, { [types]: xsd('<xs:include schemaLocation="more.xsd"/>') });
  await eventually(() => server.output).toMatch(/types\.xsd:2: .*not reloaded/);
  writeFiles(cwd, { 'schemas/parts/more.xsd': ORDER_SCHEMA[types].replace('"5"', '"2"') });
  const post = () => server.post({ ...VALID, name: 'Annabel' }, { path: '/forms/f' });
  await eventually(async () => (await post()).json.message).toBe('name: Use at most 2 characters.');

  const { code, stderr } = await formsink(cwd, 'preview', 'f', 'name=Annabel');
  expect([code, stderr]).toEqual([2, expect.stringMatching(/\/order\/name: .*facet 'maxLength'/)]);
});
