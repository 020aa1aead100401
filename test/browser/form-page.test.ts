import { expect, test } from 'vitest';
import { describeInBrowser, expectAccessible } from '../support/browser.ts';
import { startForm } from '../support/forms.ts';
import { RICH_FORM } from '../support/rich-form.ts';

describeInBrowser("a named form's page", (open) => {
  const openForm = async (options, form = RICH_FORM) => {
    const shop = await startForm(form);
    const page = await open(options);
    await page.goto(`${shop.sink.url}/forms/order?ref=r1`);
    if (options?.javaScriptEnabled !== false) await page.waitForSelector('[data-result]', { state: 'attached' });
    const errors = () => page.locator('.fs-error:not(:empty)').allTextContents();
    return { ...shop, page, errors, send: () => page.locator('.fs-button').click() };
  };

  test('works without JavaScript, and keeps what was typed through every failure', async () => {
    const { page, send, errors, target, received } = await openForm({ javaScriptEnabled: false });
    await page.getByLabel('Note').fill('\n</textarea> ż');
    await page.getByLabel('Amount').fill('12,5');
    await page.getByLabel('Day').fill('2026-02-03');
    for (const label of ['Large', 'Card', 'Notify']) await page.getByLabel(label).check();
    await page.getByLabel('Country').selectOption('PL');
    await send();
    await page.waitForSelector('.fs-summary');
    expect(await errors()).toEqual(['Fill in this field.', 'Use exactly 2 decimal places.', 'Fill in this field.']);
    expect(await page.title()).toBe('Error: Order');
    await page.getByRole('link', { name: /^Name/ }).click();
    await page.keyboard.type('Zoë');
    await page.getByLabel('Amount').fill('12,50');
    await page.getByLabel('Email').fill('a@example.org');
    const attach = () =>
      page.getByLabel('Scan').setInputFiles({ name: 'a.txt', mimeType: 'text/plain', buffer: Buffer.from('abc') });
    await attach();
    target.reply = { status: 409 };
    await send();
    await page.getByText('Choose the file again').waitFor();
    expect(await page.getByRole('alert').textContent()).toMatch(/not accepted.*409/s);
    await attach();
    target.reply = {};
    await send();
    await page.getByRole('heading', { name: 'Thank you' }).waitFor();
    expect(received()).toEqual([
      'ref=r1',
      'name=Zoë',
      'note=\n&lt;/textarea&gt; ż',
      'amount=12.50',
      'day=2026-02-03',
      'size=L',
      'extras=Card',
      'country=PL',
      'notify=true',
      'email=a@example.org',
      'scan=YWJj',
    ]);
  });

  test('with JavaScript checks on blur or on every character, masks, and shows fields by condition', async () => {
    const { page, errors, send, target } = await openForm();
    await page.getByLabel('Note').pressSequentially('x'.repeat(21));
    expect(await errors()).toEqual(['Use at most 20 characters.']);
    await page.keyboard.press('Backspace');
    await page.getByLabel('Postcode').pressSequentially('6189');
    expect([await page.getByLabel('Postcode').inputValue(), await errors()]).toEqual(['61-89', []]);
    await page.keyboard.press('Tab');
    expect(await errors()).toEqual(['This is not in the expected form.']);
    await page.getByLabel('Postcode').press('End');
    await page.keyboard.type('7');
    expect([await errors(), await page.getByLabel('Email').isVisible()]).toEqual([[], false]);
    await page.getByLabel('Notify').check();
    await send();
    expect(await page.getByRole('alert').getByRole('link').allTextContents()).toEqual([
      'Name: Fill in this field.',
      'Size: Choose an option.',
      'Email: Fill in this field.',
    ]);
    await page.getByRole('link', { name: /^Email/ }).click();
    expect([await page.evaluate(() => document.activeElement.name), target.requests]).toEqual(['email', []]);
  });

  test('shows a tooltip on focus, until Escape', async () => {
    const { page } = await openForm();
    const tip = page.getByText('As on your card');
    expect(await tip.isVisible()).toBe(false);
    await page.getByRole('button', { name: 'Help' }).focus();
    expect(await tip.isVisible()).toBe(true);
    await page.keyboard.press('Escape');
    expect(await tip.isVisible()).toBe(false);
  });

  test('solves the proof of work, and follows the redirect', async () => {
    const { page, send, target } = await openForm(
      {},
      { spam: { proofOfWork: true, minTime: '1ms' }, redirect: '/healthz' },
    );
    await send();
    await page.waitForURL('**/healthz', { timeout: 50_000 });
    expect(target.requests).toHaveLength(1);
  });

  test("takes a date with a time in the field's zone, wherever the visitor is", async () => {
    const start = { type: 'dateTime', timeZone: 'America/New_York', min: '2030-01-01T08:00' };
    const { page, send, errors, target, received } = await openForm(
      { timezoneId: 'Asia/Tokyo' },
      { fields: { start } },
    );
    const field = page.getByLabel('Start');
    expect(await field.getAttribute('type')).toBe('datetime-local');
    await page.getByText('Time zone: America/New York').waitFor();
    for (const [typed, message] of [
      ['2029-12-31T09:00', 'Enter 2030-01-01 08:00 or a later time.'],
      ['2030-03-10T02:30', expect.stringMatching(/the clocks go forward/)],
    ]) {
      await field.fill(typed);
      await send();
      expect(await errors()).toEqual([message]);
    }
    await expectAccessible(page);
    await field.fill('2030-07-01T09:05');
    await send();
    await expect.poll(() => target.requests.length, { timeout: 30_000 }).toBe(1);
    expect(received()).toEqual(['start=2030-07-01T09:05:00-04:00']);
  });

  test.each([
    ['light', 1200, 'en', 'Order'],
    ['dark', 320, 'de-AT', 'Bestellung'],
  ])(
    'is accessible in %s at %i pixels, empty and with errors from either side',
    async (colorScheme, width, locale, title) => {
      const { page, send } = await openForm({ colorScheme, locale, viewport: { width, height: 800 } });
      expect(await page.title()).toBe(title);
      await expectAccessible(page);
      await send();
      await expectAccessible(page);
      await Promise.all([page.waitForEvent('load'), page.locator('form').evaluate((form) => form.submit())]);
      await expectAccessible(page);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
    },
  );
});
