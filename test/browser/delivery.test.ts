import { expect, test } from 'vitest';
import { describeInBrowser, expectAccessible } from '../support/browser.ts';
import { startForm } from '../support/forms.ts';
import { latch } from '../support/target.ts';

describeInBrowser('a queued submission', (open) => {
  const openForm = async (target) => {
    const shop = await startForm({ fields: { note: {} } }, { target });
    const page = await open();
    await page.goto(`${shop.sink.url}/forms/order`);
    await page.waitForSelector('[data-result]', { state: 'attached' });
    await page.getByLabel('Note').fill('a');
    return { ...shop, page };
  };

  test.each([
    ['the element', (form) => form.requestSubmit(), {}, 'Thank you'],
    ['the result page', (form) => form.submit(), {}, 'Thank you'],
    ['the result page, to a failure', (form) => form.submit(), { status: 400 }, 'That did not work'],
  ])('is followed by %s', async (_, send, reply, heading) => {
    const { page, target } = await openForm({ delivery: 'queued' });
    const { opened, open: answer } = latch();
    target.reply = () => opened;
    await page.locator('form').evaluate(send);
    await page.getByRole('heading', { name: 'Saved' }).waitFor();
    await expectAccessible(page);
    answer(reply);
    await page.getByRole('heading', { name: heading }).waitFor();
    expect(target.requests).toHaveLength(1);
  });

  test('whose answer was lost is not doubled by sending again, while a new one is sent', async () => {
    const { page, target } = await openForm({});
    await page.route('**/forms/order*', (route) => route.fetch().then(() => route.abort()), { times: 1 });
    await page.locator('.fs-button').click();
    await page.getByText('The connection failed').waitFor();
    await page.locator('.fs-button').click();
    await page.getByText('Thank you').waitFor();
    expect(target.requests).toHaveLength(1);
    await page.getByLabel('Note').fill('a');
    await Promise.all([page.waitForResponse('**/forms/order*'), page.locator('.fs-button').click()]);
    expect(target.requests).toHaveLength(2);
  });
});
