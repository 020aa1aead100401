import { expect, test } from 'vitest';
import { describeInBrowser, expectAccessible } from '../support/browser.ts';
import { startForm } from '../support/forms.ts';

const FORM = {
  language: 'ar',
  title: 'طلب تسجيل',
  fields: {
    name: { label: 'الاسم', required: true, tooltip: 'كما في جواز السفر' },
    email: { label: 'البريد الإلكتروني', type: 'email' },
    phone: { label: 'الهاتف', type: 'phone' },
    size: { label: 'الحجم', type: 'choice', options: ['صغير', 'كبير'] },
  },
  pages: [{ title: 'بياناتك', fields: ['name', ['email', 'phone'], 'size'] }],
  review: true,
  drafts: {},
};

/** Whether the last full stop is drawn to the right of the letter before it. */
function endsOnTheRight(element) {
  const text = element.firstChild;
  const leftOf = (index) => {
    const range = new Range();
    range.setStart(text, index);
    range.setEnd(text, index + 1);
    return range.getBoundingClientRect().left;
  };
  const stop = text.data.lastIndexOf('.');
  return leftOf(stop) > leftOf(stop - 1);
}

describeInBrowser('a form in Arabic', (open) => {
  test('runs right to left, but for addresses, numbers and English texts', async () => {
    const { sink } = await startForm(FORM);
    const page = await open({ locale: 'ar' });
    const directionOf = (selector) => page.locator(selector).evaluate((each) => getComputedStyle(each).direction);
    const leftOf = async (selector) => (await page.locator(selector).boundingBox()).x;
    await page.goto(`${sink.url}/forms/order`);
    const selectors = ['h1', '[name=name]', '[name=email]', '[name=phone]'];
    expect(await Promise.all(selectors.map(directionOf))).toEqual(['rtl', 'rtl', 'ltr', 'ltr']);
    expect(await leftOf('legend')).toBeGreaterThan(await leftOf('[name=email]'));

    await page.locator('[name=email]').fill('you@example.org');
    await page.locator('[name=phone]').fill('+44 20 7946 0123');
    await page.getByRole('button', { name: 'Next' }).click();
    for (const selector of ['.fs-summary a', '[data-error-for=name]'])
      expect(await page.locator(selector, { hasText: 'Fill in' }).evaluate(endsOnTheRight), selector).toBe(true);
    await expectAccessible(page);

    await page.locator('[name=name]').fill('مثال');
    await page.getByRole('button', { name: 'Next' }).click();
    await page.getByRole('heading', { name: 'Check your answers' }).waitFor();
    expect(await directionOf('.fs-answers p:text("+44")')).toBe('ltr');
    await page.getByRole('button', { name: 'Send' }).click();
    expect(await page.getByText('has been received').evaluate(endsOnTheRight)).toBe(true);

    await page.goto(`${sink.url}/forms/order`);
    await page.evaluate(() => {
      document.dir = 'ltr';
      document.body.innerHTML = '<formsink-form src="/forms/order"></formsink-form>';
    });
    expect([await directionOf('.fs-form'), await directionOf('formsink-form')]).toEqual(['rtl', 'rtl']);
  });
});
