import { expect, test } from 'vitest';
import { describeInBrowser, expectAccessible } from '../support/browser.ts';
import { eventually } from '../support/cli.ts';
import { startForm } from '../support/forms.ts';
import { GROUP_FORM } from '../support/rich-form.ts';

describeInBrowser('a repeating group', (open) => {
  async function openForm(options) {
    const shop = await startForm(GROUP_FORM);
    const page = await open(options);
    await page.goto(`${shop.sink.url}/forms/order`);
    const press = (name) => page.getByRole('button', { name }).first().click();
    return { ...shop, page, press, cell: (row, name) => page.locator(`[name="lines[${row}].${name}"]`) };
  }

  test('gains and loses rows, checks each, and starts over after it is sent', async () => {
    const { page, press, cell, received } = await openForm();
    await press('Add a row');
    await press('Add a row');
    expect(await page.getByRole('button', { name: 'Add a row' }).isVisible()).toBe(false);
    await cell(0, 'sku').fill('gone');
    await cell(1, 'count').fill('x');
    await cell(2, 'sku').fill('c');
    await cell(2, 'gift').check();
    expect([await cell(1, 'card').isVisible(), await cell(2, 'card').isVisible()]).toEqual([false, true]);
    await press('Send');
    expect(await page.locator('[data-summary] li').allTextContents()).toEqual([
      'Lines, Article: Fill in this field.',
      'Lines, Count: Enter a whole number.',
      'Lines, Card: Fill in this field.',
    ]);
    await expectAccessible(page);
    await press('Remove this row');
    await cell(1, 'sku').fill('b');
    await cell(1, 'count').fill('2');
    await cell(2, 'gift').uncheck();
    await press('Send');
    await page.getByText('Thank you').waitFor();
    expect(received()).toEqual(['b=2', 'c=']);
    await eventually(() => page.locator('[data-row]').count()).toBe(1);
  });

  test('works without scripts, and keeps its rows after an error', async () => {
    const { page, press, cell, received } = await openForm({ javaScriptEnabled: false });
    await cell(0, 'sku').fill('a');
    await page.getByText('Add a row').click();
    await cell(2, 'count').fill('5');
    await press('Send');
    await page.getByRole('link', { name: 'Lines, Article' }).click();
    expect(await page.locator(':target').getAttribute('name')).toBe('lines[2].sku');
    await cell(2, 'sku').fill('c');
    await press('Send');
    await page.getByText('Thank you').waitFor();
    expect(received()).toEqual(['a=', 'c=5']);
  });
});
