import { expect, test } from 'vitest';
import { json } from '../support/api.ts';
import { describeInBrowser, expectAccessible } from '../support/browser.ts';
import { eventually } from '../support/cli.ts';
import { startLongForm } from '../support/long-forms.ts';
import { latch, startTarget } from '../support/target.ts';

const file = (name) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(name) });
const WAYS = ['without JavaScript', 'on its own page', 'embedded in another site'];

describeInBrowser('a long form', (open) => {
  async function begin(way, form?, options?) {
    const site = await startTarget();
    const origin = site.url.replace('127.0.0.1', 'localhost');
    const api = await startLongForm(form, { config: { origins: [origin] }, ...options });
    const src = `${api.sink.url}/forms/f?ref=r1`;
    site.reply = {
      headers: { 'content-type': 'text/html; charset=utf-8' },
      body: `<!doctype html><html lang="en"><title>Site</title><meta name="viewport" content="width=device-width">
<script src="${api.sink.url}/assets/formsink-form.js"></script><main><h1>Site</h1><formsink-form src="${src}"></formsink-form></main>`,
    };
    api.target.reply = json({ id: 'R-7' }, 201);
    const hasScript = way !== WAYS[0];
    const page = await open({ javaScriptEnabled: hasScript, viewport: { width: 360, height: 700 } });
    const at = async (title) => {
      await page.getByRole('heading', { name: title, exact: true }).waitFor();
      if (hasScript) await page.locator('.fs-progress, .fs-outcome').first().waitFor({ state: 'attached' });
    };
    await page.goto(way === WAYS[2] ? origin : src);
    const press = async (name, title) => {
      await page.getByRole('button', { name, exact: true }).click();
      await at(title);
    };
    const look = async (name) => {
      if (process.env.SCREENSHOTS)
        await page.screenshot({ path: `${process.env.SCREENSHOTS}/${WAYS.indexOf(way)}-${name}.png`, fullPage: true });
      if (!hasScript) return;
      await expectAccessible(page);
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(360);
    };
    const box = (name) => page.getByRole('textbox', { name });
    return { ...api, page, at, press, look, box };
  }

  test.each(WAYS)('leads from page to page, through its review, to one submission: %s', async (way) => {
    const { page, at, press, look, box, target } = await begin(way);
    await at('About you');
    await press('Next', 'Please check your entries');
    await look('error');
    await box('First name').fill('Zoë <b>');
    await press('Next', 'Papers');
    await page.getByLabel('Scan').setInputFiles(file('scan.txt'));
    await box('Article').first().fill('A1');
    await page.getByLabel('Photo').first().setInputFiles(file('photo.txt'));
    await press('Back', 'About you');
    expect(await box('First name').inputValue()).toBe('Zoë <b>');
    await page.goBack();
    await at('Papers');
    expect(await page.locator('.fs-stored bdi').allTextContents()).toEqual(['scan.txt', 'photo.txt']);
    await look('papers');
    await press('Next', 'Check your answers');

    // The change brings in a page, which is asked before the review comes back.
    await page.getByRole('link', { name: /Change.*Business/ }).click();
    await at('About you');
    await page.getByLabel('Business').check();
    await press('Next', 'Your company');
    await box('Company').fill('ACME');
    await page.getByLabel('Large').check();
    await press('Next', 'Check your answers');
    expect(await page.locator('.fs-answers dd p').allTextContents()).toEqual([
      ...[
        'Zoë <b>',
        'Not answered',
        'Not answered',
        'Yes',
        'ACME',
        'Large',
        'scan.txt',
        'Article: A1\nPhoto: photo.txt',
      ],
    ]);
    await look('review');
    await press('Send', 'Application received');
    expect(await page.locator('dt, dd').allTextContents()).toEqual(['Reference number', 'R-7', 'Name', 'Zoë <b>']);
    await look('done');
    await page.reload();
    await at('Application received');
    await page.goBack();
    await at('Application received');
    expect(target.requests.map(({ body }) => JSON.parse(body))).toEqual([
      {
        ref: 'r1',
        first: 'Zoë <b>',
        business: true,
        company: 'ACME',
        size: 'l',
        scan: btoa('scan.txt'),
        lines: [{ sku: 'A1', photo: btoa('photo.txt') }],
      },
    ]);
  });

  test.each(WAYS)('leads to the field that the target refuses, and says so there: %s', async (way) => {
    const { page, at, press, box, target } = await begin(way, { review: false, drafts: undefined });
    await at('About you');
    await box('First name').fill('A');
    await press('Next', 'Papers');
    target.reply = json({ errors: [{ field: 'first', message: 'That name is taken.' }] }, 422);
    await press('Send', 'About you');
    expect(await page.locator('[data-error-for=first]').textContent()).toBe('That name is taken.');
    await box('First name').fill('B');
    await press('Next', 'Papers');
    target.reply = { status: 400 };
    await press('Send', 'That did not work');
    target.reply = json({ id: 8 });
    await press('Send', 'Application received');
    expect(target.requests.map(({ body }) => JSON.parse(body).first)).toEqual(['A', 'B', 'B']);
  });

  test.each(WAYS)('gives a link to come back by, in another browser: %s', async (way) => {
    const { page, at, press, look, box } = await begin(way);
    await at('About you');
    await box('First name').fill('A');
    await press('Next', 'Papers');
    await page.getByLabel('Scan').setInputFiles(file('scan.txt'));
    await press('Save and come back later', 'Your answers are saved');
    await look('saved');
    const link = await page.locator('[data-draft-link]').textContent();
    const other = await open({ javaScriptEnabled: false });
    await other.goto(link);
    expect([page.url(), other.url()].filter((url) => url.includes(link.slice(-32)))).toEqual([]);
    expect(await other.locator('.fs-answers dd p').allTextContents()).toEqual(
      expect.arrayContaining(['A', 'scan.txt']),
    );
  });

  test.each(WAYS.slice(1))(
    'saves while one types, and loses nothing to a reload or the Back button: %s',
    async (way) => {
      const { page, at, press, box } = await begin(way);
      await at('About you');
      await box('First name').fill('Typed');
      await page.getByText('Saved as a draft.').waitFor();
      await page.reload();
      await at('About you');
      expect(await box('First name').inputValue()).toBe('Typed');
      await press('Next', 'Papers');
      await box('Article').fill('Unsent');
      await page.goBack();
      await at('About you');
      await page.goForward();
      await at('Papers');
      expect(await box('Article').inputValue()).toBe('Unsent');
    },
  );

  test('is filled in by keyboard alone, with a proof of work, and follows the queue', async () => {
    const { page, at, target } = await begin(
      WAYS[1],
      { spam: { proofOfWork: true } },
      { target: { delivery: 'queued', ordered: false } },
    );
    const { opened, open: answer } = latch();
    target.reply = () => opened;
    const focused = () => page.evaluate('document.activeElement.textContent || document.activeElement.name');
    const tabTo = async (name) => {
      for (let presses = 0; presses < 20 && !(await focused())?.startsWith(name); presses += 1)
        await page.keyboard.press('Tab');
    };
    await at('About you');
    await tabTo('first');
    await page.keyboard.type('A');
    await page.keyboard.press('Enter');
    await at('Papers');
    expect(await focused()).toBe('Papers');
    await tabTo('Next');
    await page.keyboard.press('Enter');
    await at('Check your answers');
    await tabTo('Change: Age');
    await page.keyboard.press('Enter');
    await eventually(focused).toBe('age');
    await page.keyboard.press('Enter');
    await at('Check your answers');
    await tabTo('Send');
    await page.keyboard.press('Enter');
    await at('Saved');
    answer(json({ id: 9 }));
    await at('Application received');
    expect(await page.locator('dd').allTextContents()).toEqual(['9', 'A']);
  });

  test('can be begun again, after it was sent and before', async () => {
    const { page, at, press, box, target, sink } = await begin(WAYS[0], { review: false });
    for (const name of ['A', 'B']) {
      await page.goto(`${sink.url}/forms/f`);
      await at('About you');
      expect(await box('First name').inputValue()).toBe('');
      await box('First name').fill('Discarded');
      await press('Next', 'Papers');
      await press('Back', 'About you');
      await page.getByRole('button', { name: 'Delete my answers' }).click();
      await eventually(() => box('First name').inputValue()).toBe('');
      await box('First name').fill(name);
      await press('Next', 'Papers');
      await press('Send', 'Application received');
    }
    expect(target.requests.map(({ body }) => JSON.parse(body).first)).toEqual(['A', 'B']);
  });
});
