import { expect, test } from 'vitest';
import { startServed, TOKEN } from '../support/admin.ts';
import { describeInBrowser, expectAccessible } from '../support/browser.ts';
import { eventually } from '../support/cli.ts';
import { sendStep, undoOf } from '../support/flows.ts';
import { startIssuer } from '../support/identity.ts';
import { order } from '../support/project.ts';
import { inTurn, RESET } from '../support/queue.ts';

const containing = (...words) => words.map((word) => expect.stringContaining(word));

describeInBrowser('the console', (open) => {
  async function signIn(options, project?) {
    const served = await startServed(project);
    const page = await open(options);
    const press = (name, role = 'button') =>
      Promise.all([page.waitForEvent('load'), page.getByRole(role, { name, exact: true }).first().click()]);
    await page.goto(served.server.admin);
    await expectAccessible(page);
    await page.getByLabel('Admin token').fill(TOKEN);
    await press('Sign in');
    const rows = () =>
      page
        .locator('tbody tr')
        .allInnerTexts()
        .then((texts) => texts.map((text) => text.replace(/\s+/g, ' ').trim()));
    return { ...served, page, press, rows };
  }

  test.each(['light', 'dark'])('shows rate, errors and latency by form, in %s', async (colorScheme) => {
    const { page, submit, rows, press } = await signIn({ colorScheme });
    for (const note of ['a', 'b', 'c', '']) await submit('now', { note });
    await page.reload();
    expect((await rows())[0]).toMatch(/^now shop 4 25\.0% [\d.]+ m?s$/);
    expect(await page.locator('.card').first().getByRole('img').getAttribute('aria-label')).toMatch(
      /Peak: [234] posts/,
    );
    await expectAccessible(page);
    await press('Sign out');
    expect(await page.title()).toMatch(/^Sign in/);
  });

  test('filters, inspects, retries and discards deliveries, and hides payloads until asked', async () => {
    const { page, submit, target, rows, press } = await signIn();
    target.reply = inTurn({ status: 400 }, { status: 400 }, RESET, {});
    for (const note of ['one', 'two', '<script>three']) await submit('later', { note });
    await press('Deliveries', 'link');
    await eventually(() => page.reload().then(rows)).toEqual(containing('uncertain', 'failed', 'failed'));
    await expectAccessible(page);

    await Promise.all([page.waitForEvent('load'), page.locator('tbody a').first().click()]);
    expect([await rows(), await page.content()]).toEqual([
      [expect.stringMatching(/unknown – ECONNRESET/)],
      expect.not.stringContaining('three'),
    ]);
    await press('Show payload');
    expect(await page.locator('pre').first().textContent()).toContain('&lt;script&gt;three');
    await expectAccessible(page);
    await press('Retry');
    expect(await page.locator('main').textContent()).toContain('may arrive twice');
    await press('Cancel', 'link');

    await page.getByLabel('State').selectOption('failed');
    await press('Filter');
    await press('Retry all failed');
    expect(await page.getByRole('status').textContent()).toBe('2 set to be sent again.');
    await eventually(() => target.requests.length).toBe(5);
    await press('Deliveries', 'link');
    await page.getByRole('checkbox').first().check();
    await press('Discard selected');
    await expectAccessible(page);
    await press('Discard 1 delivery');
    await eventually(() => page.reload().then(rows)).toEqual(containing('delivered', 'delivered'));
  });

  test('finds a submission on a narrow screen, downloads its file, sends it again and deletes it', async () => {
    const fields = { email: { label: 'Your address' }, scan: { type: 'file' } };
    const lead = { target: 'shop', path: ['leads'], body: 'json', fields, keep: '90d' };
    const { page, submit, target, press } = await signIn(
      { viewport: { width: 320, height: 640 } },
      { files: { 'forms/lead.yaml': lead } },
    );
    const expectUsable = async () => {
      await expectAccessible(page);
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(320);
    };
    target.reply = inTurn(RESET, {});
    await submit('lead', { email: 'ann@example.org', scan: { filename: 'Zoë.html', bytes: '<p>' } });
    await submit('lead', { email: 'a'.repeat(200) });
    await press('Inbox', 'link');
    await expectUsable();
    await page.getByLabel('Search').fill('ann');
    await press('Filter');
    expect(await page.locator('.submissions li').allInnerTexts()).toEqual(containing('uncertain'));
    await press('ann@example.org · Zoë.html', 'link');
    await expectUsable();
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('link', { name: 'Zoë' }).click(),
    ]);
    expect(download.suggestedFilename()).toBe('Zoë.html');
    await press('Send again');
    await expectUsable();
    await press('Send it anyway');
    expect([await page.getByRole('status').textContent(), target.requests.length]).toEqual(['It was sent again.', 3]);
    await press('Inbox', 'link');
    await page.getByLabel('E-mail address').fill('ann@example.org');
    await press('Show what matches');
    await expectUsable();
    await press('Delete 1 submission');
    expect(await page.locator('.submissions li').allInnerTexts()).toEqual(containing('aaa'));
  });

  test('leads from the overview to a half-done flow, and undoes it', async () => {
    const flow = {
      fields: { note: {} },
      steps: [sendStep('charge', ['note'], undoOf('charge')), sendStep('ship'), sendStep('mail')],
    };
    const { page, submit, target, rows, press } = await signIn({}, { files: { 'forms/flow.yaml': flow } });
    target.reply = inTurn({ body: order('', '7') }, RESET, {});
    await submit('flow', { note: '<script>private' });
    await page.reload();
    await press('1 half done', 'link');
    expect(await rows()).toEqual(containing('charge done, ship uncertain, mail notDone'));
    await expectAccessible(page);
    await Promise.all([page.waitForEvent('load'), page.locator('tbody a').click()]);
    expect(await page.content()).not.toContain('private');
    await press('Show values');
    expect(await page.locator('pre').textContent()).toContain('<script>private');
    await expectAccessible(page);
    await page.getByLabel('The uncertain write').selectOption('lost');
    await press('Undo');
    await press('Undo the flow');
    expect([await page.getByRole('status').textContent(), target.last.url]).toEqual([
      'The flow was undone.',
      '/api/charge/7',
    ]);
  });

  test("previews a flow: its reads are made, and each row's write is shown but not sent", async () => {
    const flow = {
      fields: { lines: { fields: { sku: { required: true } } } },
      steps: [
        { name: 'last', read: { target: 'shop', path: ['last'], profile: 'order' } },
        sendStep('line', ['last.id', 'item.sku'], { forEach: 'lines' }),
      ],
    };
    const { page, target, press } = await signIn({}, { files: { 'forms/flow.yaml': flow } });
    target.reply = { body: order('', '41') };
    await page.goto(new URL('/workbench?form=flow', page.url()).href);
    await page.locator('[name="lines[0].sku"]').fill('A<1');
    await page.getByText('Add a row').click();
    await page.locator('[name="lines[1].sku"]').fill('B2');
    await press('Preview');
    expect(await page.locator('.steps li').allInnerTexts()).toEqual([
      expect.stringMatching(/^line\[0\], not sent.*<f>41<\/f><f>A&lt;1<\/f>/s),
      expect.stringMatching(/^line\[1\], not sent.*<f>41<\/f><f>B2<\/f>/s),
    ]);
    expect(target.requests.map(({ method, url }) => `${method} ${url}`)).toEqual(['GET /api/last']);
    await expectAccessible(page);
  });

  test('previews with the claims and step values that it is given', async () => {
    const flow = {
      access: 'signedIn',
      fields: {},
      steps: [sendStep('first', ['user.sub', 'user.name']), sendStep('second', ['first.id'])],
    };
    const issuer = await startIssuer();
    const config = {
      identity: issuer.identity,
      targets: { shop: { url: 'http://127.0.0.1:1/' }, login: issuer.target },
    };
    const { page, press } = await signIn({}, { config, files: { 'forms/flow.yaml': flow, 'forms/later.yaml': flow } });
    const open = async (given) => {
      await page.getByLabel('Claims, step values').fill(given);
      await press('Open');
    };
    await page.goto(new URL('/workbench?form=flow', page.url()).href);
    await open('frist.id=7');
    expect(await page.locator('.steps').textContent()).toMatch(/bad_parameter.*frist\.id=7/);
    await open('user.sub = a=b\n\nfirst.id=7');
    await press('Preview');
    expect(await page.locator('.steps li').allInnerTexts()).toEqual([
      expect.stringContaining('<f>a=b</f><f>user.name</f>'),
      expect.stringContaining('<f>7</f>'),
    ]);
    await expectAccessible(page);
  });

  test('previews a named form and a pasted one step by step, and tries a profile, without sending', async () => {
    const { page, target, press, rows } = await signIn();
    await press('Workbench', 'link');
    await page.getByLabel('Form').selectOption('now');
    await press('Open');
    await page.getByLabel('Id').fill('7');
    await press('Preview');
    expect(await page.locator('.steps').textContent()).toContain('validation_failed');
    await page.getByLabel('Note').fill('a<b');
    await press('Preview');
    expect(await page.locator('ins').allTextContents()).toEqual(['  <f n="note">a&lt;b</f>\n']);
    expect(await page.locator('#request').textContent()).toMatch(
      /^POST http.*\/api\/7\?q=a%3Cb\n.*authorization: \(hidden\)/s,
    );
    await expectAccessible(page);

    await press('DDC form', 'link');
    const hidden = {
      method: 'put',
      'uri.target': `${target.url}/api/1`,
      'uri.template': 'template:order.xml',
      'profile.in': 'order',
      'itemattribute.operation.a': 'action=set,itemAttributeName=note',
    };
    const inputs = Object.entries(hidden).map(
      ([name, value]) => `<input type="hidden" name="ddc.${name}" value="${value}">`,
    );
    await page
      .getByLabel("A form's HTML")
      .fill(
        `<form onsubmit="alert(1)">${inputs.join('')}<textarea name="ddc.itemattribute.value.a"></textarea></form>`,
      );
    await press('Read its fields');
    await page.getByLabel('ddc.itemattribute.value.a', { exact: true }).fill('typed');
    await press('Preview');
    expect([await page.locator('del').textContent(), await page.locator('ins').textContent()]).toEqual([
      '  <note>-</note>\n',
      '  <note>typed</note>\n',
    ]);
    expect(await page.locator('.ddc textarea').inputValue()).toBe('typed');
    await expectAccessible(page);

    await press('Profile', 'link');
    await page.locator('select').selectOption('order');
    await page.getByLabel('Document').fill(order('<line>a</line><line>b</line>', '9'));
    await press('Select');
    expect(await rows()).toEqual(
      expect.arrayContaining(['id ./@id 9', 'lines ./o:line a b', 'state ./o:state nothing, so the default: new']),
    );
    await expectAccessible(page);
    expect(target.requests).toEqual([]);
  });
});
