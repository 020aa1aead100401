import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeOutput } from '../../services/cli/output.ts';
import { apiProject, json } from '../support/api.ts';
import { eventually, formsink } from '../support/cli.ts';
import { NO_TARGET, startMailing } from '../support/inbox.ts';
import { writeFiles, writeFolder } from '../support/project.ts';
import { RESET } from '../support/queue.ts';

const FIELDS = { note: { label: 'Your note', multiline: true }, scan: { type: 'file' } };
const KEPT = { ...NO_TARGET, fields: FIELDS, keep: '90d' };
const SENT = { fields: { note: {} }, body: 'json', keep: '90d' };

async function start(form, options?) {
  const started = await startMailing(form, options);
  const post = async (...notes) => {
    for (const note of notes) await started.submit({ note });
    return (await started.kept()).map(({ row }) => row.id).reverse();
  };
  return { ...started, post, submissions: (...args) => formsink(started.folder, 'submissions', ...args) };
}

const notesOf = ({ stdout }) => JSON.parse(stdout).map(({ fields }) => fields.note);

test('list filters and pages, and logs ids but no values beside its output', async () => {
  const { post, submissions } = await start(KEPT);
  const ids = await post('private a', 'other', 'private b', 'Private c');
  const filter = ['--form', 'f', '--outcome', 'success', '--since', '2020-01-01', '--search', 'private'];
  const first = await submissions('list', ...filter, '--limit', '2', '--json');
  expect(JSON.parse(first.stdout)).toMatchObject([
    { id: ids[3], form: 'f', at: expect.stringMatching(/^\d{4}-.*Z$/), fields: { note: 'Private c' } },
    { id: ids[2] },
  ]);
  expect(JSON.parse(first.stderr.split('\n')[0])).toMatchObject({ submissionIds: [ids[3], ids[2]] });
  expect(first.stderr).not.toMatch(/private/i);
  const second = await submissions('list', ...filter, '--before', /--before (\d+)/.exec(first.stderr)[1]);
  expect(second.stdout).toMatch(new RegExp(`^ID +FORM .*\n${ids[0]} +f +\\S+ +success +- +private a\n$`));
  expect(second.stderr).not.toContain('--before');
  expect(await submissions('list', '--until', 'yesterday')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Expected a day'),
  });
});

test('show prints labels and a failed mail, saves a file, and leaves a terminal nothing to act on', async () => {
  const { submit, post, submissions, smtp, queued, folder } = await start({
    ...KEPT,
    notify: { to: 'owner@example.org' },
  });
  smtp.onRecipient = () => 550;
  const note = 'a\u009b2J\u202eb\n# Result';
  const bytes = randomBytes(300_000);
  await submit({ note, scan: { filename: 'a\u009b.bin', bytes } });
  const [id] = await post();
  await eventually(queued).toMatchObject([{ state: 'failed' }]);
  const shown = await submissions('show', id);
  expect(shown.stdout).toContain('  Your note\n    a\\u009b2J\\u202eb\n    # Result\n');
  expect(shown.stdout).toMatch(/@mail +failed +.*550/);
  const list = await submissions('list');
  expect(list.stdout).toMatch(/success +failed/);
  const asJson = await submissions('show', id, '--json');
  expect(JSON.parse(asJson.stdout)).toMatchObject({ id, mail: 'failed', files: [{ number: 1, size: 300_000 }] });
  expect(JSON.parse(asJson.stdout).fields.note.replace('\r', '')).toBe(note);
  expect(shown.stdout + list.stdout + asJson.stdout).not.toMatch(/[^\P{Cc}\n]|\u202e/u);
  expect((await submissions('show', id, '--file', '1', '--output', 'scan.bin')).stderr).toContain('file of a');
  expect(readFileSync(join(folder, 'scan.bin')).equals(bytes)).toBe(true);
  expect(await submissions('show', 'none')).toMatchObject({ code: 2, stderr: 'There is no submission "none".\n' });
});

test('export writes JSON and CSV, to a file that only its owner reads, and fails for what no secret opens', async () => {
  const { post, submissions, folder } = await start(KEPT);
  await post('007', 'other');
  expect(notesOf(await submissions('export', '--format', 'json'))).toEqual(['other', '007']);
  expect(await submissions('export', '--search', '007', '-o', 'out.csv')).toMatchObject({ code: 0, stdout: '' });
  expect(readFileSync(join(folder, 'out.csv'), 'utf8')).toMatch(/,note,scan\r\n.*,success,"=""007""",\r\n$/);
  expect(statSync(join(folder, 'out.csv')).mode & 0o777).toBe(0o600);
  const config = { secret: 'another secret that is only for tests' };
  writeFiles(folder, apiProject('http://127.0.0.1:1', KEPT, { config }));
  expect(await submissions('export')).toMatchObject({ code: 1, stderr: expect.stringContaining('opens 2 of them') });
});

test('an export that fails part-way leaves the file that was there, and no other', async () => {
  const folder = writeFolder({ 'out.csv': 'before' });
  async function* chunks() {
    yield 'a';
    throw new Error('The store is gone.');
  }
  await expect(writeOutput(chunks(), join(folder, 'out.csv'))).rejects.toThrow('The store is gone.');
  await expect(writeOutput(chunks(), join(folder, 'no/out.csv'))).rejects.toThrow('cannot be written: ENOENT');
  expect([readdirSync(folder), readFileSync(join(folder, 'out.csv'), 'utf8')]).toEqual([['out.csv'], 'before']);
});

test('resend goes through the form as it is now, and takes --force if the first may have arrived', async () => {
  const { post, submissions, target, folder, calls, outcomes } = await start(SENT);
  target.reply = RESET;
  const [id] = await post('long');
  target.reply = json({});
  const edit = (change) => writeFiles(folder, apiProject(target.url, { ...SENT, ...change }));
  expect(await submissions('resend', id)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/may have arrived.*--force/),
  });
  edit({ fields: { note: { maxLength: 2 } } });
  expect(await submissions('resend', id, '--force')).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/^Nothing was sent.*\n {2}note: /),
  });
  edit({ path: ['moved'] });
  const sent = await submissions('resend', id, '--force');
  expect([sent.code, JSON.parse(sent.stdout).status, await outcomes()]).toEqual([0, 'success', ['success']]);
  expect(calls()).toEqual(['POST things {"note":"long"}', 'POST moved {"note":"long"}']);
});

test('delete takes ids, all or none, or an address with --yes', async () => {
  const { post, submissions } = await start(KEPT);
  const ids = await post('a', 'ann@example.org', 'joann@example.org');
  expect((await submissions('delete', ids[0], 'none')).code).toBe(2);
  expect(await submissions('delete', '--address', 'ann@example.org')).toMatchObject({
    code: 2,
    stdout: expect.stringMatching(new RegExp(`^ID.*\n${ids[1]}.*\n$`)),
  });
  expect(await post()).toEqual(ids);
  const byAddress = await submissions('delete', '--address', 'ann@example.org', '--yes');
  expect(byAddress).toMatchObject({ code: 0, stdout: '1 submission deleted.\n' });
  expect(byAddress.stderr).not.toContain('ann@');
  expect((await submissions('delete', ids[0])).code).toBe(0);
  expect(await post()).toEqual([ids[2]]);
});
