import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eventually, formsink, ROOT, start, startCommand } from '../support/cli.ts';
import { exampleFiles } from '../support/examples.ts';
import { describeWith } from '../support/programs.ts';
import { writeFolder } from '../support/project.ts';
import { startTarget } from '../support/target.ts';

const { 'desk.yaml': DESK, 'forms/create-ticket.yaml': FORM } = exampleFiles('import');
const TWO = `${DESK}  /tickets/{id}:\n    delete: { operationId: closeTicket, summary: "Closes\\e[2J one" }\n`;

test('the description in docs/import.md becomes the form that stands there, which tests and serves', async () => {
  const target = await startTarget();
  target.reply = { status: 201, body: '{"id":7}' };
  const folder = writeFolder({ 'desk.yaml': DESK });
  expect(await formsink(folder, 'import', 'desk.yaml', '--url', `${target.url}/api`)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('http://127.0.0.1:8080/forms/create-ticket'),
  });
  expect(readFileSync(join(folder, 'forms/create-ticket.yaml'), 'utf8')).toBe(FORM);
  expect(await formsink(folder, 'test')).toMatchObject({ code: 0, stderr: '' });
  const server = await startCommand(folder, ['serve', '--port', '0']);
  const { json } = await server.post({ subject: 'Leak' }, { path: '/forms/create-ticket' });
  expect([json.resultAttributeData, target.last.url, target.last.body]).toEqual([
    { id: '7' },
    '/api/tickets',
    '{"subject":"Leak"}',
  ]);
});

test('several operations are listed, and a wrong one or a missing file writes nothing', async () => {
  const folder = writeFolder({ 'two.yaml': TWO });
  const [listed, unchosen, misspelt, missing] = await Promise.all(
    [['two.yaml', '--list', '--json'], ['two.yaml'], ['two.yaml', '--operation', 'closeTiket'], ['none.wsdl']].map(
      (args) => formsink(folder, 'import', ...args),
    ),
  );
  expect(JSON.parse(listed.stdout).map(({ name }) => name)).toEqual(['createTicket', 'closeTicket']);
  expect([unchosen, misspelt, missing]).toMatchObject([
    {
      code: 2,
      stderr: expect.stringMatching(/--operation:\n {2}createTicket.*\n {2}closeTicket .*Closes \[2J one\n$/),
    },
    { code: 2, stderr: expect.stringContaining('Did you mean "closeTicket"?') },
    { code: 2, stderr: 'none.wsdl:1: It does not exist.\n' },
  ]);
  expect(readdirSync(folder)).toEqual(['two.yaml']);
});

describeWith('script', 'at a terminal', (script) => {
  test('it asks which operation', async () => {
    const cwd = writeFolder({ 'two.yaml': TWO });
    const command = `"${process.execPath}" "${ROOT}dist/services/cli/main.js" import two.yaml`;
    const session = start(script, ['--quiet', '--return', '--command', command, '/dev/null'], { cwd, stdio: 'pipe' });
    await eventually(() => session.output).toContain('Which one');
    session.child.stdin.write('2\n');
    expect([await session.exited, readdirSync(join(cwd, 'forms'))]).toEqual([
      [0, null],
      ['close-ticket.test.yaml', 'close-ticket.yaml'],
    ]);
  });
});
