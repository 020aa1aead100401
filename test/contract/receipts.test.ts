import { describe, expect, test } from 'vitest';
import { actOn } from '../../shared/sending/delivery/operator-actions.ts';
import { json } from '../support/api.ts';
import { eventually } from '../support/cli.ts';
import { BROWSER, call } from '../support/client.ts';
import { startMailing } from '../support/inbox.ts';
import { inTurn } from '../support/queue.ts';
import { describeOnStores } from '../support/stores.ts';

const FORM = {
  fields: { email: { type: 'email' }, note: {} },
  body: 'json',
  reply: { get: { id: 'id' } },
  receipt: {
    to: 'email',
    subject: { en: 'Received ${id}', de: 'Erhalten ${id}' },
    text: 'Thank you.\n\nYour reference is ${id}.',
  },
};
const POST = { email: 'visitor@example.org', note: 'Buy pills' };

describe('a receipt', () => {
  test("has the author's words in the visitor's language, the reference, and nothing that was typed", async () => {
    const { sink, target, smtp } = await startMailing(FORM);
    target.reply = json({ id: 'L-2026/7' });
    await sink.post(POST, { path: '/forms/f?lang=de' });
    const [mail] = await smtp.received();
    expect([mail.recipients, mail.subject, mail.text.trim()]).toEqual([
      [POST.email],
      'Erhalten L-2026/7',
      'Thank you.\n\nYour reference is L-2026/7.',
    ]);
    expect(mail.html).not.toContain('pills');
  });

  test.each(['Buy pills now', 'pills.example', 'https://192.0.2.1/', '192.0.2.1/1', 'x'.repeat(65)])(
    'leaves out %s, which the target has echoed',
    async (id) => {
      const { submit, target, smtp } = await startMailing(FORM);
      target.reply = json({ id });
      await submit(POST);
      const [{ subject, text }] = await smtp.received();
      expect([subject, text.trim()]).toEqual(['Received', 'Thank you.']);
    },
  );

  test('is not sent after a refusal, without an address, or against its condition', async () => {
    const { submit, target, queued } = await startMailing({
      ...FORM,
      receipt: { ...FORM.receipt, when: 'note != "no"' },
    });
    target.reply = inTurn({ status: 400 }, {});
    for (const fields of [POST, { note: 'a' }, { ...POST, note: 'no' }]) await submit(fields);
    expect([target.requests.length, await queued()]).toEqual([3, []]);
  });
});

describeOnStores('a receipt', (newStore) => {
  test('is limited for each mailbox, however its address is written, and the posts still succeed', async () => {
    const { submit, queued, smtp } = await startMailing(FORM, {
      config: { store: await newStore() },
      mail: { receipts: '2/d' },
    });
    const addresses = [
      'vic@example.org',
      'V.ic@example.org',
      'vic+1@EXAMPLE.org',
      'vic+2@example.org',
      'other@example.org',
    ];
    const answers = await Promise.all(addresses.map((email) => submit({ email })));
    expect([answers.map(({ status }) => status), (await queued()).length]).toEqual([Array(5).fill(200), 3]);
    expect((await smtp.received(3)).flatMap(({ recipients }) => recipients)).toContain('other@example.org');
  });

  test('of a queued post waits until the target has taken it, and then has its reference', async () => {
    const { submit, target, queued, smtp, rows, runtime } = await startMailing(FORM, {
      config: { store: await newStore() },
      target: { delivery: 'queued' },
    });
    target.reply = inTurn({ status: 400 }, json({ id: '7' }));
    await submit(POST);
    await eventually(async () => (await rows('deliveries'))[0].state).toBe('failed');
    expect(await queued()).toEqual([]);
    await actOn(await rows('deliveries'), 'retry', runtime);
    expect(await smtp.received()).toMatchObject([{ subject: 'Received 7' }]);
    expect(await rows('registry')).toEqual([]);
  });
});

describe("a draft's link", () => {
  const draft = { subject: 'Your application', text: 'Go on here:' };
  const LONG = {
    ...FORM,
    drafts: {},
    pages: [{ fields: ['email'] }, { fields: ['note'] }],
    receipt: { to: 'email', draft },
  };

  test('is mailed once on saving, to the configured site whatever the Host, and leads to the draft', async () => {
    const { sink, smtp, queued } = await startMailing(LONG, { mail: { publicUrl: 'https://forms.example.org/app' } });
    const save = (email, cookie = '') =>
      sink.post(
        { email, _page: '1', _action: 'save' },
        { path: '/forms/f', headers: { ...BROWSER, cookie, 'x-forwarded-host': 'evil.example' } },
      );
    const { cookie } = await save('not an address');
    expect(await queued()).toEqual([]);
    await save(POST.email, cookie);
    await save(POST.email, cookie);
    expect(await queued()).toHaveLength(1);
    const [{ text, recipients, html }] = await smtp.received();
    const [link, id] = /https:\/\/forms\.example\.org\/app\/drafts\/(\w{32})/.exec(text);
    expect([recipients, html.includes(`href="${link}"`)]).toEqual([[POST.email], true]);
    expect((await call(`${sink.url}/drafts/${id}`)).json.fields.email).toBe(POST.email);
    expect((await sink.get('/forms/f?_page=saved', { ...BROWSER, cookie })).text).toContain(
      `on its way to ${POST.email}.`,
    );
  });
});
