import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { describeInBrowser, expectAccessible } from '../support/browser.ts';
import { BROWSER } from '../support/client.ts';
import { exampleFiles, startExample } from '../support/examples.ts';
import { expectError } from '../support/sink.ts';
import { KEY, REDMINE } from './servers/redmine.ts';
import { AWKWARD, ask, BINARY, describeServer } from './servers/server.ts';

const DESCRIPTION = `\r\n${AWKWARD}\r\n\r\n  </textarea> ${'long '.repeat(400)}end`;

describeServer(REDMINE, (server) => {
  const headers = { 'x-redmine-api-key': KEY, 'content-type': 'application/json' };
  const read = async (path) => (await ask(`${server.url}/${path}`, { headers })).json();
  const write = (method, path, issue) =>
    ask(`${server.url}/${path}`, { method, headers, body: JSON.stringify({ issue }) });
  const issueOf = async (id) => (await read(`issues/${id}.json?include=attachments`)).issue;
  const issuesIn = async (project) => (await read(`issues.json?project_id=${project}&include=attachments`)).issues;
  const bytesOf = async ({ id }) =>
    Buffer.from(await (await ask(`${server.url}/attachments/download/${id}.json`, { headers })).arrayBuffer());
  // Redmine lists no upload that lacks an issue, but it numbers them in turn.
  const nextUpload = async () => {
    const options = { method: 'POST', headers: { ...headers, 'content-type': 'application/octet-stream' }, body: 'x' };
    return (await (await ask(`${server.url}/uploads.json`, options)).json()).upload.id;
  };
  const newIssue = async () =>
    (await (await write('POST', 'issues.json', { project_id: 1, subject: AWKWARD, description: DESCRIPTION })).json())
      .issue.id;

  async function start() {
    const sink = await startExample(exampleFiles('recipes/redmine'), { REDMINE_URL: server.url, REDMINE_KEY: KEY });
    return { ...sink, report: (fields, options?) => sink.post(fields, { path: '/forms/report', ...options }) };
  }

  test('a report arrives with its custom field and its file, in a project from the second page', async () => {
    const { report } = await start();
    const attachment = { bytes: BINARY, filename: 'zrzut żółć & 1+1.bin', type: 'application/x-dump' };
    const { json } = await report({
      project: '30',
      subject: AWKWARD,
      description: DESCRIPTION,
      order: '012345',
      attachment,
    });
    expect(json).toMatchObject({ status: 'success' });
    const issue = await issueOf(json.resultAttributeData.issue);
    expect(issue).toMatchObject({
      project: { name: 'Project 30' },
      subject: AWKWARD,
      description: DESCRIPTION,
      custom_fields: [{ name: 'Order number', value: '012345' }],
      attachments: [{ filename: attachment.filename, content_type: attachment.type }],
    });
    expect(await bytesOf(issue.attachments[0])).toEqual(BINARY);
  });

  test('a report needs no file and no order number', async () => {
    const { json } = await (await start()).report({ project: '2', subject: 'Bare', description: '', order: '' });
    expect(await issueOf(json.resultAttributeData.issue)).toMatchObject({ description: null, attachments: [] });
  });

  test("Redmine's errors stand at their fields", async () => {
    const answer = await (await start()).report({ project: '3', subject: 'x'.repeat(256), order: '12' });
    expectError(answer, 422, 'validation_failed');
    expect(answer.json.errors).toEqual([
      { field: 'order', code: 'target', message: 'Order number is invalid' },
      { field: 'subject', code: 'target', message: 'Subject is too long (maximum is 255 characters)' },
    ]);
    expect(await issuesIn(3)).toEqual([]);
  });

  test.each([
    ['another file', 7, { bytes: 'right', filename: 'right.txt' }, [{ filename: 'right.txt', filesize: 5 }]],
    ['no file', 8, undefined, []],
  ])('a correction with %s deletes the first upload', async (_, project, attachment, attachments) => {
    const { report } = await start();
    const keyed = { headers: { 'idempotency-key': randomUUID() } };
    const fields = { project: String(project), subject: 'Typo' };
    const first = `attachments/${(await nextUpload()) + 1}.json`;
    await report({ ...fields, order: '12', attachment: { bytes: 'wrong', filename: 'wrong.txt' } }, keyed);
    expect((await read(first)).attachment.filename).toBe('wrong.txt');
    expect((await report({ ...fields, order: '123456', attachment }, keyed)).json).toMatchObject({ status: 'success' });
    expect(await issuesIn(project)).toMatchObject([{ attachments }]);
    // Its number is free again, and the second upload may have it.
    const after = await fetch(`${server.url}/${first}`, { headers });
    expect(after.status === 404 ? undefined : (await after.json()).attachment.filename).toBe(attachment?.filename);
  });

  test('an issue that does not exist cannot be opened', async () => {
    expect((await (await start()).get('/forms/edit?id=9999', BROWSER)).status).toBe(404);
  });

  describeInBrowser('in a browser', (open) => {
    async function send(page) {
      const answered = page.waitForResponse((response) => response.request().method() === 'POST');
      await page.locator('button[type=submit]').click();
      return (await answered).status();
    }

    test.each([
      ['with', 5],
      ['without', 6],
    ])('%s JavaScript, a typo after the upload takes one more post', async (mode, project) => {
      const page = await open({ javaScriptEnabled: mode === 'with' });
      await page.goto(`${(await start()).url}/forms/report`);
      expect(await page.getByLabel('Project').locator('option:not([value=""])').count()).toBe(30);
      const before = await nextUpload();
      const attach = () =>
        page
          .getByLabel('Attachment')
          .setInputFiles({ name: 'dump.bin', mimeType: 'application/x-dump', buffer: BINARY });
      await page.getByLabel('Project').selectOption(String(project));
      await page.getByLabel('Subject').fill(AWKWARD);
      await page.getByLabel('Order number').fill('12345');
      await attach();
      expect(await send(page)).toBe(422);
      await page.locator('[name=order][aria-invalid=true]').waitFor();
      expect(await page.locator('main').innerText()).toContain('Order number is invalid');
      expect(await page.locator('main').innerText()).not.toMatch(/upload|step/i);
      if (mode === 'with') await expectAccessible(page);
      else await attach();

      await page.getByLabel('Order number').fill('123456');
      expect(await send(page)).toBeLessThan(400);
      await page.getByText('Thank you').first().waitFor();
      const issues = await issuesIn(project);
      expect(issues).toMatchObject([{ subject: AWKWARD, attachments: [{ filename: 'dump.bin' }] }]);
      expect(await bytesOf(issues[0].attachments[0])).toEqual(BINARY);
      expect(await nextUpload()).toBe(before + 2);
    });

    test('an edit opens filled in, keeps the description, and can clear it', async () => {
      const id = await newIssue();
      const address = `${(await start()).url}/forms/edit?id=${id}`;
      const page = await open();
      await page.goto(address);
      expect(await page.getByLabel('Subject').inputValue()).toBe(AWKWARD);
      await page.getByLabel('Subject').fill('Renamed');
      expect(await send(page)).toBeLessThan(400);
      expect(await issueOf(id)).toMatchObject({ subject: 'Renamed', description: DESCRIPTION });

      await page.goto(address);
      await page.getByLabel('Description').fill('');
      expect(await send(page)).toBeLessThan(400);
      expect(await issueOf(id)).toMatchObject({ subject: 'Renamed', description: '' });
    });

    test.each(['with', 'without'])('%s JavaScript, a stale edit is refused and keeps its text', async (mode) => {
      const id = await newIssue();
      const page = await open({ javaScriptEnabled: mode === 'with' });
      await page.goto(`${(await start()).url}/forms/edit?id=${id}`);
      await write('PUT', `issues/${id}.json`, { subject: 'Theirs' });
      await page.getByLabel('Subject').fill('Mine');
      expect(await send(page)).toBe(412);
      await page.getByText(/changed/).waitFor();
      expect((await page.locator('main').innerText()).match(/still here/g)).toHaveLength(1);
      expect(await page.getByLabel('Subject').inputValue()).toBe('Mine');
      expect(await issueOf(id)).toMatchObject({ subject: 'Theirs', description: DESCRIPTION });
    });
  });
});
