import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { describeInBrowser, expectAccessible } from '../support/browser.ts';
import { ROOT, startCommand } from '../support/cli.ts';
import { call } from '../support/client.ts';

describeInBrowser('the demo', (open) => {
  const openDemo = async (options) => {
    const { url } = await startCommand(ROOT, ['demo', '--port', '0'], { killSignal: 'SIGINT' });
    const page = await open(options);
    await page.goto(url);
    return page;
  };
  const press = (page, button) => Promise.all([page.waitForEvent('load'), button.click()]);

  test('creates, edits, tags and deletes a comment without JavaScript', async () => {
    const page = await openDemo({ javaScriptEnabled: false });
    const create = page.locator('#create');
    const comment = page.locator('.comment', { hasText: 'Zoë' });
    await create.getByLabel('Comment', { exact: true }).fill('<b>1 & 2</b>\n日本語 😀');
    await create.getByLabel('Name').fill('Zoë');
    await create.getByLabel('Tags').fill('a, b; "c"');
    await press(page, create.getByRole('button'));
    expect(await comment.locator('.text').textContent()).toBe('<b>1 & 2</b>\n日本語 😀');
    expect(await comment.getByRole('listitem').allTextContents()).toEqual(['a', 'b', '"c"']);
    expect(await page.locator('#sent').textContent()).toMatch(/^POST \/api\/comments.*&lt;b&gt;1 &amp; 2/s);
    expect(JSON.parse(await page.locator('#result').textContent())).toMatchObject({
      httpStatusCode: 201,
      resultAttributeData: { id: 'urn:demo:comment:3' },
    });

    await comment.getByText('Edit', { exact: true }).click();
    await comment.getByLabel('New text').fill('Edited');
    await press(page, comment.getByRole('button', { name: 'Save' }));
    expect(await comment.locator('.text').textContent()).toBe('Edited');
    expect(await page.locator('#sent').textContent()).toContain('If-Match: "3.1"');

    await comment.getByText('Tag', { exact: true }).click();
    await comment.getByLabel('New tags').fill('x;y');
    await press(page, comment.getByRole('button', { name: 'Set tags' }));
    expect(await comment.getByRole('listitem').allTextContents()).toEqual(['x', 'y']);

    await press(page, comment.getByRole('button', { name: 'Delete' }));
    expect([await comment.count(), await page.locator('.comment').count()]).toEqual([0, 2]);
  });

  test("takes the README's form from where the README says to serve it", async () => {
    const page = await openDemo();
    const blog = await page.locator('#create [name="ddc.uri.target"]').inputValue();
    const demo = new URL(page.url()).origin;
    const [, site, form] = /Serve it from `(.*?)`.*?```html\n(.*?)```/s.exec(
      readFileSync(join(ROOT, 'README.md'), 'utf8'),
    );
    const body = form.replace('http://127.0.0.1:8080', demo).replace('http://127.0.0.1:9000/api/comments', blog);
    await page.route(`${site}/**`, (route) => route.fulfill({ contentType: 'text/html', body }));
    await page.goto(`${site}/`);
    await page.locator('textarea').fill('From the README');
    await press(page, page.getByRole('button'));
    await page.goto(demo);
    expect(await page.locator('.comment .text').allTextContents()).toContain('From the README');
  });

  test("leads to the starter's first form, and to what the help desk stored", async () => {
    const page = await openDemo({ javaScriptEnabled: false });
    const home = page.url();
    await press(page, page.getByRole('link', { name: 'Report a problem' }));
    await page.getByLabel('E-mail address').fill('you@example.org');
    await page.getByLabel('Order number').fill('42');
    await page.getByLabel('Problem').fill('Cracked');
    await press(page, page.getByRole('button', { name: 'Send' }));
    expect(await page.getByLabel('Order number').getAttribute('aria-invalid')).toBe('true');
    expect(await page.getByText('We have no such order. Try 1001.', { exact: true }).count()).toBe(1);

    await page.getByLabel('Order number').fill('1001');
    await press(page, page.getByRole('button', { name: 'Send' }));
    expect(await page.locator('main').textContent()).toContain('Thank you');
    await page.goto(home);
    await press(page, page.getByRole('link', { name: 'the tickets it has stored' }));
    expect(JSON.parse(await page.locator('pre').textContent())).toMatchObject([{ id: 1, order_number: '1001' }]);
  });

  test("shows the contact form's mail and inbox, to this machine only", async () => {
    const page = await openDemo();
    const home = page.url();
    const mailbox = await page.getByRole('link', { name: 'its mail and the inbox' }).getAttribute('href');
    await page.goto(mailbox);
    expect(await page.locator('main').textContent()).toMatch(/None yet.*Nothing is kept yet/s);
    await press(page, page.getByRole('link', { name: 'the contact form' }));
    await page.getByLabel('E-mail address').fill('you@example.org');
    await page.getByLabel('Message').fill('<b>Tea</b> & cake');
    await page.getByRole('button', { name: 'Send' }).click();
    await page.getByText('Thank you').first().waitFor();

    await page.goto(mailbox);
    expect(await page.locator('#mail dd').allTextContents()).toEqual([
      'forms@example.org',
      'owner@example.org',
      'you@example.org',
      'Message from you@example.org',
    ]);
    const answers = ['you@example.org', '<b>Tea</b> & cake'];
    expect(await page.frameLocator('iframe[sandbox=""]').locator('p').allTextContents()).toEqual(answers);
    expect(await page.locator('#inbox dd').allTextContents()).toEqual(answers);
    await expectAccessible(page);
    expect((await call(`${home}mailbox`)).status).toBe(404);
    expect((await call(mailbox, { headers: { host: 'other.example' } })).status).toBe(403);
  });

  test.each([true, false])('takes a return through its long form, with JavaScript %s', async (javaScriptEnabled) => {
    const page = await openDemo({ javaScriptEnabled });
    const tickets = await page.getByRole('link', { name: 'the tickets it has stored' }).getAttribute('href');
    const turn = async (button, heading) => {
      await page.getByRole('button', { name: button, exact: true }).click();
      await page.getByRole('heading', { name: heading, level: 2 }).waitFor();
    };
    const fill = async (values) => {
      for (const [label, value] of Object.entries(values)) await page.getByLabel(label).first().fill(value);
    };
    await press(page, page.getByRole('link', { name: 'Return an order' }));
    await fill({ 'First name': 'Zoë', 'Last name': 'Example', 'E-mail': 'you@example.org' });
    await fill({ Street: '1 High Street', 'Postal code': 'AB1 2CD', Town: 'Exampleton' });
    await turn('Next', 'What you are returning');
    await fill({ 'Order number': '1001', Article: 'Teapot', Quantity: '2' });
    await page.getByLabel('They arrived damaged').check();
    await turn('Next', 'The damage');
    await fill({ 'What is damaged?': 'The spouts' });
    await page
      .getByLabel('Photo')
      .setInputFiles({ name: 'pot.png', mimeType: 'image/png', buffer: Buffer.alloc(200_000) });
    await turn('Next', 'Check your answers');
    await turn('Send', 'We have your return');
    expect(await page.locator('dd').allTextContents()).toEqual(['RET-00001', '1001']);
    expect(await (await fetch(new URL('returns', tickets))).json()).toMatchObject([
      { customer: { name: 'Zoë Example' }, items: [{ article: 'Teapot', quantity: 2 }], photo: { name: 'pot.png' } },
    ]);
  });

  test.each(['light', 'dark'])('and the result page are accessible in %s', async (colorScheme) => {
    const page = await openDemo({ colorScheme });
    await expectAccessible(page);
    await page.locator('#create form').evaluate((form) => form.setAttribute('action', '/ddc'));
    await page.locator('#create textarea').fill('Hello');
    await press(page, page.locator('#create button'));
    expect(await page.locator('main').textContent()).toMatch(/Thank you.*urn:demo:comment:3/s);
    await expectAccessible(page);
  });
});
