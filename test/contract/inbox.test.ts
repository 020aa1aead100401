import { randomBytes } from 'node:crypto';
import { expect, test, vi } from 'vitest';
import { exportSubmissions } from '../../shared/features/inbox/export.ts';
import { json } from '../support/api.ts';
import { eventually } from '../support/cli.ts';
import { call } from '../support/client.ts';
import { NO_TARGET } from '../support/inbox.ts';
import { gistsOf, hiddenFieldsOf, linkOf, startInboxConsole } from '../support/inbox-console.ts';
import { RESET } from '../support/queue.ts';
import { describeOnStores } from '../support/stores.ts';

const FIELDS = { note: { label: 'Your note', multiline: true } };
const KEPT = { ...NO_TARGET, fields: FIELDS, keep: '90d' };
const SENT = { fields: FIELDS, body: 'json', keep: '90d' };
const NOTIFY = { notify: { to: 'owner@example.org' } };

describeOnStores('the inbox', (newStore) => {
  async function start(form, options = {}) {
    const started = await startInboxConsole(form, { ...options, config: { store: await newStore() } });
    /** Posts each, and gives the ids of all that are kept, oldest first. */
    const post = async (...notes) => {
      for (const note of notes) await started.submit({ note });
      return (await started.rows('submissions')).sort((a, b) => a.seq - b.seq).map(({ id }) => id);
    };
    const change = (id, values) =>
      started.runtime.store.use(({ sql }) =>
        sql.updateTable('formsink_submissions').set(values).where('id', '=', id).execute(),
      );
    return { ...started, post, change, found: async (filter) => gistsOf(await started.open('/inbox', filter)) };
  }

  test('filters by form, outcome and whole days, leaves out what has expired, and refuses what it cannot read', async () => {
    const { post, change, found, open } = await start(KEPT);
    const [a, b, c, d, e] = await post('a', 'b', 'c', 'd', 'e');
    await change(a, { created_at: Date.parse('2026-03-30T23:59:59.999Z'), form: 'gone' });
    await change(b, { created_at: Date.parse('2026-03-31T00:00Z'), outcome: 'failed' });
    await change(c, { created_at: Date.parse('2026-03-31T23:59:59.999Z') });
    await change(d, { created_at: Date.parse('2026-04-01T00:00Z') });
    await change(e, { expires_at: 1 });
    for (const [filter, expected] of [
      [{ form: '', outcome: '', since: '', until: '', search: ' ' }, 'dcba'],
      [{ form: 'gone' }, 'a'],
      [{ outcome: 'failed' }, 'b'],
      [{ since: '2026-03-31', until: '2026-03-31' }, 'cb'],
      [{ since: '2026-03-31', outcome: 'success', form: 'f' }, 'dc'],
      [{ until: '2026-03-31T02:00+02:00' }, 'a'],
    ])
      expect([filter, (await found(filter)).join('')]).toEqual([filter, expected]);
    for (const query of ['since=2026-02-30', 'until=2026-03-31T14:00', 'outcome=lost', 'sealed=x', 'form=%00'])
      expect([query, (await open(`/inbox/export?format=csv&${query}`)).status]).toEqual([query, 400]);
    expect((await open(`/inbox/${e}`)).status).toBe(404);
  });

  test('pages through a search with none twice or left out, while more come in', async () => {
    const { post, open } = await start(KEPT);
    const notes = Array.from({ length: 52 }, (_, n) => `hello ${n}`);
    await post('other', ...notes);
    const first = await open('/inbox', { search: 'hello' });
    await post('hello late');
    const second = await open(linkOf(first, 'Older'));
    expect([gistsOf(first).length, linkOf(second, 'Older')]).toEqual([50, undefined]);
    expect([...gistsOf(first), ...gistsOf(second)]).toEqual(notes.toReversed());
    expect((await open(linkOf(second, 'Export JSON'))).json).toHaveLength(53);
  });

  test('finds whole words, whatever their case, accents and script', async () => {
    const { post, found } = await start(KEPT);
    const notes = ['Zoë from Zürich', 'Łukasz, Große Straße', '東京都に住んでいます', '京の東', 'Order A-17 ☃'];
    await post(...notes, `${Array.from({ length: 2100 }, (_, n) => `w${n}`).join(' ')} needle`);
    for (const [search, expected] of [
      ['ZURICH zoe', [0]],
      ['Zu\u0308rich', [0]],
      ['Zür', []],
      ['zoe lukasz', []],
      ['lukasz strasse', [1]],
      ['東京', [2]],
      ['東', [3, 2]],
      ['a-17', [4]],
      ['17-a', []],
      ['☃', [4]],
      ['%', []],
    ])
      expect([search, await found({ search })]).toEqual([search, expected.map((index) => notes[index])]);
    expect(await found({ search: 'needle' })).toEqual([expect.stringMatching(/^w0 w1 .*…$/)]);
  });

  test("shows labels, the target's reply and no markup, and gives a file only as a download", async () => {
    const { submit, post, target, open, url, headers } = await start({
      ...SENT,
      fields: { ...FIELDS, scan: { type: 'file' }, more: { type: 'file' } },
    });
    target.reply = json({ ticket: '<i>T-7' });
    const bytes = randomBytes(600_000);
    const scan = { filename: "Zoë's 100%\u202efdp.html", type: 'text/html', bytes };
    await submit({ note: '<script>a', scan, more: { filename: 'b.txt', bytes: 'second' } });
    const [id] = await post();
    const { text } = await open(`/inbox/${id}`);
    expect(text).toMatch(/<dt>Your note<\/dt><dd[^>]*>&lt;script&gt;a<.*&lt;i&gt;T-7/s);
    expect(text + (await open('/inbox')).text).not.toMatch(/<script>a|<i>/);
    const file = await fetch(`${url}/inbox/${id}/files/1`, { headers });
    expect(Object.fromEntries(file.headers)).toMatchObject({
      'content-type': 'application/octet-stream',
      'content-length': '600000',
      'content-disposition': `attachment; filename="Zo_'s 100__fdp.html"; filename*=UTF-8''Zo%C3%AB%27s%20100%25_fdp.html`,
      'content-security-policy': "default-src 'none'; sandbox",
      'x-content-type-options': 'nosniff',
      'cache-control': 'no-store',
    });
    expect(bytes.equals(Buffer.from(await file.arrayBuffer()))).toBe(true);
    expect((await open(`/inbox/${id}/files/2`)).text).toBe('second');
    for (const number of ['0', '3', 'length']) expect((await open(`/inbox/${id}/files/${number}`)).status).toBe(404);
  });

  test('sends a refused one again at once, and only once for a double click', async () => {
    const { post, target, open, outcomes, calls } = await start(SENT);
    target.reply = { status: 400 };
    const [id] = await post('a');
    target.reply = json({});
    const fields = hiddenFieldsOf(await open(`/inbox/${id}`));
    const click = () => open(`/inbox/${id}/resend`, fields).then(({ path }) => path.split('resent=')[1]);
    expect([...(await Promise.all([click(), click()])).sort(), await click()]).toEqual([
      'already',
      'success',
      'already',
    ]);
    expect([calls(), await outcomes()]).toEqual([Array(2).fill('POST things {"note":"a"}'), ['success']]);
  });

  test('warns before it sends again what may have arrived, and says why the form now refuses one', async () => {
    const { post, change, target, open } = await start(SENT, {
      files: { 'forms/strict.yaml': { ...KEPT, ...NOTIFY, fields: { note: { maxLength: 2 } } } },
    });
    target.reply = RESET;
    const [id] = await post('long');
    target.reply = json({});
    const question = await open(`/inbox/${id}/resend`, { resends: 0 });
    expect([question.text, target.requests.length]).toEqual([expect.stringContaining('may have arrived'), 1]);
    expect((await open(`/inbox/${id}/resend`, hiddenFieldsOf(question))).text).toContain('It was sent again.');
    await change(id, { form: 'strict' });
    const refused = await open(`/inbox/${id}/resend`, { resends: 1, confirmed: 'yes' });
    expect([refused.text, target.requests.length]).toEqual([expect.stringMatching(/refuses it.*note/s), 2]);
  });

  test('deletes one after asking, with its waiting write and mail', async () => {
    const { post, target, smtp, open, rows, found } = await start(
      { ...SENT, ...NOTIFY },
      { target: { delivery: 'queued', ordered: false, retry: ['1h'] }, mail: { retry: ['1h'] } },
    );
    target.reply = { status: 503 };
    smtp.onRecipient = () => 451;
    const [id] = await post('a', 'b');
    await eventually(async () => (await rows('deliveries')).filter((row) => row.tries && !row.lease)).toHaveLength(4);
    const question = await open(`/inbox/${id}/delete`, {});
    expect(await found({})).toEqual(['b', 'a']);
    const done = await open(`/inbox/${id}/delete`, hiddenFieldsOf(question));
    expect([gistsOf(done), done.path]).toEqual([['b'], '/inbox?deleted=1&left=0']);
    const [{ post: other }] = await rows('submissions');
    expect((await rows('deliveries')).map((row) => row.post)).toEqual([other, other]);
    expect([(await rows('payloads')).length, (await open(`/inbox/${id}`)).status]).toEqual([2, 404]);
  });

  test('deletes by address what it has shown, and not a longer address or what came since', async () => {
    const { post, open, found, smtp, queued } = await start({ ...KEPT, ...NOTIFY });
    const hers = ['ann@example.org', 'Ask “Ann@Example.org”.', '連絡はann@example.orgまで'];
    const others = ['joann@example.org', 'jo.ann@example.org', 'ann@example.org.uk', 'ann at example org'];
    await post(...hers, ...others);
    const question = await open('/inbox/delete', { address: ' ANN@example.org' });
    expect(gistsOf(question)).toEqual(hers.toReversed());
    await post('later, ann@example.org');
    await smtp.received(8);
    await eventually(async () => (await queued()).every(({ state }) => state === 'delivered')).toBe(true);
    for (const address of ['', ' ', '@', 'example.org'])
      expect((await open('/inbox/delete', { address, before: 100 })).status).toBe(400);
    expect((await open('/inbox/delete', hiddenFieldsOf(question))).text).toContain('3 submissions deleted.');
    expect(await found({})).toEqual(['later, ann@example.org', ...others.toReversed()]);
    expect(await queued()).toHaveLength(5);
  });

  test('shows a failed mail in the list, on its submission and under Deliveries, where it is retried', async () => {
    const { post, open, smtp } = await start({ ...KEPT, ...NOTIFY });
    smtp.onRecipient = () => 550;
    const [id] = await post('a');
    await eventually(async () => (await open('/inbox')).text).toContain('mail failed');
    const page = await open(`/inbox/${id}`);
    expect(page.text).toMatch(/could not be sent.*550/s);
    const [path, delivery] = /\/deliveries\/([\w-]+)/.exec(page.text);
    expect((await open('/deliveries?target=%40mail&state=failed')).text).toMatch(new RegExp(`${path}.*>Mail<`, 's'));
    expect((await open(path)).text).toContain(`href="/inbox/${id}"`);
    expect((await open(path, {})).text).toContain('owner@example.org');
    smtp.onRecipient = () => undefined;
    await open('/deliveries', { action: 'retry', id: delivery });
    await eventually(async () => (await open('/inbox')).text).not.toMatch(/mail (failed|pending)/);
    expect(smtp.mails).toHaveLength(1);
  });

  test('exports a column for each field that any has, and says which it cannot open', async () => {
    const lines = { fields: { sku: {} } };
    const { submit, sink, post, open, runtime } = await start(
      { ...KEPT, fields: { ...FIELDS, tags: { options: ['x', 'y'], multiple: true }, lines } },
      { files: { 'forms/other.yaml': { ...KEPT, fields: { zip: {} } } } },
    );
    await post('lost');
    await submit({ note: 'Zoë, "a"', tags: ['x', 'y'], 'lines[0].sku': 'A', 'lines[1].sku': 'B' });
    await sink.post({ zip: '01067' }, { path: '/forms/other' });
    const [lost, full, other] = await post();
    await runtime.store.use(({ sql }) =>
      sql.updateTable('formsink_submission_parts').set({ sealed: 'v1.a.b.c' }).where('id', '=', lost).execute(),
    );
    const csv = await open('/inbox/export?format=csv');
    expect(csv.headers).toMatchObject({
      'content-type': 'text/csv; charset=utf-8',
      'content-disposition': expect.stringMatching(/^attachment; filename="submissions-[\d-]+\.csv"/),
    });
    expect(csv.text.replace(/^.*Z,success/gm, '…').split('\r\n')).toEqual([
      '\ufeffsubmission id,submission form,submission time,submission outcome,zip,note,tags,lines[0].sku,lines[1].sku,submission note',
      '…,"=""01067""",,,,,',
      '…,,"Zoë, ""a""","x, y",A,B,',
      '…,,,,,,None of the secrets opens it.',
      '',
    ]);
    expect((await open('/inbox/export?format=json')).json).toMatchObject([
      { id: other, form: 'other', outcome: 'success', fields: { zip: '01067' } },
      { id: full, fields: { note: 'Zoë, "a"', tags: ['x', 'y'], lines: [{ sku: 'A' }, { sku: 'B' }] } },
      { id: lost, unreadable: true },
    ]);
    expect((await open('/inbox/export?format=json&form=none')).json).toEqual([]);
  });

  test('lets no export that fails look complete', async () => {
    const { post, change, runtime, open, log } = await start(KEPT);
    // By their size, they are opened one by one.
    for (const id of await post('a'.repeat(40_000), 'b'.repeat(40_000))) await change(id, { size: 1e7 });
    const use = runtime.store.use.bind(runtime.store);
    const spy = vi.spyOn(runtime.store, 'use');
    const failFrom = (number) => {
      spy.mockClear();
      spy.mockImplementation((work) => use(spy.mock.calls.length < number ? work : () => Promise.reject(new Error())));
    };
    for (const [format, lastQuery] of [
      ['json', 3],
      ['csv', 6],
    ]) {
      failFrom(1);
      expect((await open(`/inbox/export?format=${format}`)).status).toBe(503);
      failFrom(lastQuery);
      await expect(open(`/inbox/export?format=${format}`)).rejects.toThrow(/aborted|hang up|ECONNRESET/);
      await eventually(() => log.at(-1)).toMatchObject({ msg: 'export of submissions broken off', format, count: 1 });
      failFrom(lastQuery);
      let text = '';
      await expect(async () => {
        for await (const chunk of exportSubmissions(format, {}, { count: 0 }, runtime)) text += chunk;
      }).rejects.toThrow('The store is not available.');
      expect(text).toMatch(/b.*\r\n"THE EXPORT FAILED HERE, AND IS NOT COMPLETE$/s);
    }
  });
});

test('the console logs each reading, and puts no value, search or address into its log or a URL', async () => {
  const { submit, kept, open, log } = await startInboxConsole({
    ...KEPT,
    ...NOTIFY,
    fields: { ...FIELDS, scan: { type: 'file' } },
  });
  await submit({ note: 'private@example.org', scan: { filename: 'private.txt', bytes: 'private' } });
  const [{ row }] = await kept();
  const list = await open('/inbox', { search: 'private' });
  await open(`/inbox/${row.id}`);
  await open(`/inbox/${row.id}/files/1`);
  await open(linkOf(list, 'Export CSV'));
  await eventually(() => log.length).toBe(5);
  await open(`/inbox/${row.id}/resend`, { resends: 0, confirmed: 'yes' });
  const done = await open(
    '/inbox/delete',
    hiddenFieldsOf(await open('/inbox/delete', { address: 'private@example.org' })),
  );
  expect(log.filter(({ msg }) => msg.includes('submission'))).toMatchObject([
    { msg: 'submissions listed', submissionIds: [row.id] },
    { msg: 'submission shown', submissionId: row.id },
    { msg: 'file of a submission read', submissionId: row.id, file: 1 },
    { msg: 'export of submissions begun' },
    { msg: 'submissions exported', count: 1 },
    { msg: 'submission sent again', submissionId: row.id },
    { msg: 'submission shown' },
    { msg: 'submissions listed', submissionIds: [row.id] },
    { msg: 'submissions deleted', submissionIds: [row.id] },
    { msg: 'submissions listed', submissionIds: [] },
  ]);
  expect(JSON.stringify([log, list.path, linkOf(list, 'Export CSV'), done.path])).not.toContain('private');
  expect(list.headers['cache-control']).toBe('no-store');
});

test('nothing of the inbox is reached without the token, from another site, or on the public port', async () => {
  const { submit, kept, url, headers, sink } = await startInboxConsole(KEPT);
  await submit({ note: 'ann@example.org' });
  const [{ row }] = await kept();
  for (const path of ['', '/export?format=json', `/${row.id}`, `/${row.id}/files/1`])
    expect([(await call(`${url}/inbox${path}`)).status, (await sink.get(`/inbox${path}`, headers)).status]).toEqual([
      401, 404,
    ]);
  for (const path of ['', '/delete', `/${row.id}/delete`, `/${row.id}/resend`]) {
    const post = (more) =>
      call(`${url}/inbox${path}`, {
        method: 'POST',
        body: 'confirmed=yes&resends=0&before=9&address=ann@example.org',
        headers: { 'content-type': 'application/x-www-form-urlencoded', ...more },
      }).then(({ status }) => status);
    expect([await post(), await post({ ...headers, origin: 'https://www.example.org' })]).toEqual([401, 403]);
  }
  expect(await kept()).toMatchObject([{ row: { resends: 0 } }]);
});
