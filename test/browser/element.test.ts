import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { describeInBrowser, expectAccessible } from '../support/browser.ts';
import { eventually, ROOT } from '../support/cli.ts';
import { startForm } from '../support/forms.ts';
import { RICH_FORM } from '../support/rich-form.ts';
import { latch, startTarget } from '../support/target.ts';

const RECORD = `window.seen = []; for (const type of ['ready', 'change', 'invalid', 'submit', 'progress', 'success', 'error'])
  addEventListener('formsink:' + type, ({ detail }) => seen.push({ type, ...detail }));`;

test('the element is under 25 kB gzipped', () => {
  expect(gzipSync(readFileSync(join(ROOT, 'dist/assets/sink/formsink-form.js'))).length).toBeLessThan(25_000);
});

describeInBrowser('<formsink-form> on another site', (open) => {
  async function openSite(form, { inner = '', script = '', listed = true, lang = 'en' } = {}) {
    const site = await startTarget();
    const origin = site.url.replace('127.0.0.1', 'localhost');
    const shop = await startForm(form, { config: { origins: listed ? [origin] : [] } });
    site.reply = {
      headers: { 'content-type': 'text/html; charset=utf-8' },
      body: `<!doctype html><html lang="${lang}"><title>Site</title><script>${RECORD}</script>
<script src="${shop.sink.url}/assets/formsink-form.js"></script>
<main><h1>Site</h1><formsink-form src="${shop.sink.url}/forms/order?ref=r1">${inner}</formsink-form></main><script>${script}</script>`,
    };
    const page = await open();
    await page.goto(origin);
    await page.waitForFunction('seen.length > 0');
    const events = async () => [...new Set(await page.evaluate('seen.map(({ type }) => type)'))];
    return { ...shop, page, events, button: page.locator('form > button') };
  }

  test('embeds a form, sends it once however often it is clicked, and shows progress and the result', async () => {
    const { page, button, target, events, received } = await openSite(RICH_FORM);
    const { opened, open: answer } = latch();
    target.reply = () => opened;
    await button.click();
    await page.getByRole('textbox', { name: 'Name' }).fill('A');
    await page.getByLabel('Large').check();
    await page.getByLabel('Scan').setInputFiles({ name: 'a.txt', mimeType: 'text/plain', buffer: Buffer.alloc(3e6) });
    await button.dblclick();
    await page.keyboard.press('Enter');
    await eventually(() => target.requests.length).toBe(1);
    expect(await page.getByRole('progressbar').isVisible()).toBe(true);
    answer({});
    await page.getByRole('status').getByText('Thank you').waitFor();
    expect(received().slice(0, 4)).toEqual(['ref=r1', 'name=A', 'size=L', 'notify=false']);
    expect([target.requests.length, await page.getByRole('textbox', { name: 'Name' }).inputValue()]).toEqual([1, '']);
    expect(await events()).toEqual(['ready', 'invalid', 'change', 'submit', 'progress', 'success']);
    await expectAccessible(page);
  });

  test("enhances the author's own markup, in the page's language, and keeps it through failures", async () => {
    const inner = `<form><label>Code <input name="code"></label><label><input type="checkbox" name="more"> More</label>
<label for="x">Extra</label><input id="x" name="extra"><button>Go</button></form>`;
    const fields = {
      code: { required: true, mask: '99-99', tooltip: 'On the box' },
      more: { type: 'checkbox' },
      extra: { visible: { when: 'more' } },
    };
    const { page, button, target, received } = await openSite({ fields }, { inner, lang: 'pl' });
    expect(await page.getByText('Extra').isVisible()).toBe(false);
    await button.click();
    const code = page.locator('[name=code]');
    expect([
      await page.locator('[data-error-for=code]').textContent(),
      await code.getAttribute('aria-invalid'),
    ]).toEqual(['Wypełnij to pole.', 'true']);
    await expectAccessible(page);
    await code.pressSequentially('1234');
    target.reply = { status: 500 };
    await button.click();
    await page.getByRole('alert').getByText('Nie udało się potwierdzić').waitFor();
    await page.context().setOffline(true);
    await button.click();
    await page.getByRole('alert').getByText('Połączenie nie powiodło się').waitFor();
    expect([await code.inputValue(), received()]).toEqual(['12-34', ['code=12-34', 'more=false']]);
  });

  test("uses the site's widget, and lets a listener change or cancel the post", async () => {
    const script = `customElements.get('formsink-form').defineWidget('stars', ({ options, setValue }) => {
      const box = document.createElement('div');
      for (const { value } of options) box.appendChild(Object.assign(document.createElement('button'), { type: 'button', textContent: '★' + value, onclick: () => setValue(value) }));
      return box;
    });
    addEventListener('formsink:submit', (event) => { event.detail.data.set('source', 'site'); if (!window.allowed) event.preventDefault(); });`;
    const { page, button, target, received } = await openSite(
      { fields: { rating: { options: [1, 2], widget: 'stars', required: true }, source: { hidden: true } } },
      { script },
    );
    expect(await page.getByRole('radio').count()).toBe(0);
    await page.getByText('★2').click();
    await button.click();
    await page.evaluate('window.allowed = true');
    await button.click();
    await page.getByText('Thank you').waitFor();
    expect([received(), target.requests.length]).toEqual([['rating=2', 'source=site'], 1]);
  });

  test('reads numbers in the page’s language, and pasted text, as the server does', async () => {
    const fields = { weight: { type: 'number' }, price: { type: 'money' }, phone: { type: 'phone' } };
    const { page, button, target, received } = await openSite({ fields }, { lang: 'de' });
    await page.getByLabel('Weight').fill('12.500');
    await page.getByLabel('Price').fill('1.250');
    await page.getByLabel('Phone').fill('\u202a(030) １２３‑456\u202c');
    await page.getByText(/12500 oder 12,5/).waitFor();
    expect([await page.locator('[aria-invalid=true]').count(), target.requests]).toEqual([1, []]);
    await page.getByLabel('Weight').fill('12,500');
    await button.click();
    await eventually(() => target.requests.length).toBe(1);
    expect(received()).toEqual(['weight=12.500', 'price=1250.00', 'phone=(030) 123-456']);
  });

  test('says so on a site that is not in origins', async () => {
    const { page, events } = await openSite({}, { listed: false });
    expect([await events(), await page.getByRole('alert').textContent()]).toEqual([
      ['error'],
      'The form cannot be loaded right now.',
    ]);
  });
});
