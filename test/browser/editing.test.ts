import http from 'node:http';
import { expect, test } from 'vitest';
import { startServed, TOKEN } from '../support/admin.ts';
import { json, startApi } from '../support/api.ts';
import { describeInBrowser, expectAccessible } from '../support/browser.ts';
import { listenOn } from '../support/target.ts';

const RECORD = { title: 'Old', note: 'Kept', done: 1, rows: [{ sku: 'A' }, { sku: 'B' }] };
const EDIT = {
  method: 'put',
  path: ['things', '{id}'],
  fields: { id: { hidden: true }, title: {}, note: {}, done: { type: 'checkbox' }, lines: { fields: { sku: {} } } },
  body: 'json',
  reply: { errors: 'errors' },
  prefill: {
    public: true,
    values: { title: 'title', note: 'note', done: 'done', lines: { items: 'rows', values: { sku: 'sku' } } },
  },
};
const answer = ({ method, body }) => {
  if (method === 'GET') return json(RECORD);
  return body.includes('typo') ? json({ errors: ['Title is taken', 'The shop is busy'] }, 422) : json({});
};
const SAVED = { id: '7', title: 'New', note: 'Kept', done: true, lines: RECORD.rows };

describeInBrowser('an edit form', (open) => {
  test("shows the target's messages, saves the correction, and does not go back to the old record", async () => {
    const { sink, target } = await startApi(EDIT);
    target.reply = answer;
    const page = await open();
    await page.goto(`${sink.url}/forms/f?id=7`, { waitUntil: 'networkidle' });
    await page.getByLabel('Title').fill('typo');
    await page.getByRole('button', { name: 'Send' }).click();
    await page.getByRole('alert').getByText('The shop is busy').waitFor();
    expect(await page.locator('[data-error-for=title]').textContent()).toBe('Title is taken');
    await expectAccessible(page);
    await page.getByLabel('Title').fill('New');
    await page.getByRole('button', { name: 'Send' }).click();
    await page.getByText('Thank you').waitFor();
    expect([JSON.parse(target.last.body), await page.locator('form').isVisible()]).toEqual([SAVED, false]);
  });

  test("fills the author's own markup in, and sends back what that has no control for", async () => {
    let markup = '';
    const site = `http://127.0.0.1:${await listenOn(http.createServer((_, response) => response.setHeader('content-type', 'text/html').end(markup)))}`;
    const { sink, target } = await startApi(EDIT, { config: { origins: [site] } });
    target.reply = answer;
    markup = `<script src="${sink.url}/assets/formsink-form.js"></script><formsink-form src="${sink.url}/forms/f?id=7"><form>
<input name="title"><input type="checkbox" name="done">
<div><template data-rows="lines"><p data-row="__row__"><input name="lines[__row__].sku"></p></template></div>
<button>Save</button></form></formsink-form>`;
    const page = await open();
    await page.goto(site);
    await expect.poll(() => page.locator('[name="lines[1].sku"]').inputValue(), { timeout: 15_000 }).toBe('B');
    await page.locator('[name=title]').fill('New');
    await page.getByRole('button', { name: 'Save' }).click();
    await page.getByText('Thank you').waitFor();
    expect([target.last.url, JSON.parse(target.last.body)]).toEqual(['/api/things/7', SAVED]);
  });

  test('opens its record in the workbench, which reads a sample reply and sends nothing', async () => {
    const { server, target } = await startServed({ files: { 'forms/edit.yaml': { target: 'shop', ...EDIT } } });
    target.reply = answer;
    const page = await open({ extraHTTPHeaders: { authorization: `Bearer ${TOKEN}` } });
    await page.goto(`${server.admin}/workbench?form=edit`);
    await page.getByLabel('hidden fields').fill('id=7');
    await page.getByLabel('A sample reply').fill('{"errors":["Note is long"]}');
    await page.getByRole('button', { name: 'Open' }).click();
    await page.getByRole('button', { name: 'Preview' }).click();
    expect(await page.locator('#request').textContent()).toContain('"note":"Kept"');
    expect(await page.locator('[data-error-for=note]').textContent()).toBe('Note is long');
    expect(target.requests.map(({ method }) => method)).toEqual(['GET']);
    await expectAccessible(page);
  });
});
