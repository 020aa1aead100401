import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { FLOW_ACTIONS } from '../../shared/features/flow/half-done/actions.ts';
import { findHalfDone } from '../../shared/features/flow/half-done/summary.ts';
import { eraseSubmissions } from '../../shared/features/inbox/delete.ts';
import { piecesOfFile } from '../../shared/features/inbox/read.ts';
import { resend, resendWarning } from '../../shared/features/posting/resend.ts';
import { actOn } from '../../shared/sending/delivery/operator-actions.ts';
import { apiProject, json, KEY } from '../support/api.ts';
import { eventually } from '../support/cli.ts';
import { NO_TARGET, operatorOf, startMailing } from '../support/inbox.ts';
import { SECRET, writeFiles } from '../support/project.ts';
import { inTurn, RESET } from '../support/queue.ts';
import { expectError, startSink } from '../support/sink.ts';
import { describeOnStores } from '../support/stores.ts';

const SCAN = { filename: 'scan.pdf', bytes: randomBytes(600_000) };
const FIELDS = { note: { label: 'Your note' }, scan: { type: 'file' } };
const LEAD = { fields: FIELDS, body: 'json', keep: '90d', reply: { get: { id: 'id' } } };
const INBOX_ONLY = { ...NO_TARGET, fields: FIELDS, keep: '90d' };
const NOTIFY = { notify: { to: 'owner@example.org' } };
const QUEUED = { delivery: 'queued', ordered: false, retry: ['50ms'] };
const step = (name) => ({ name, send: { target: 'api', path: [name], body: { json: { note: '${note}' } } } });
const FLOW = { fields: { note: {} }, keep: '90d', steps: [step('one'), step('two')] };

describeOnStores('keep', (newStore) => {
  const start = async (form, { config, ...options } = {}) =>
    startMailing(form, { config: { store: await newStore(), ...config }, ...options });

  test('commits the submission and its file before the target is called, and then the outcome and the reply', async () => {
    const { submit, target, kept, runtime } = await start(LEAD);
    let during: unknown;
    target.reply = async () => {
      during = await kept();
      return json({ id: 'L-7' }, 201, { 'set-cookie': 'session=theirs' });
    };
    expect((await submit({ note: 'Zoë', scan: SCAN })).json.status).toBe('success');
    expect(during).toMatchObject([
      { row: { outcome: 'uncertain' }, content: { fields: { note: 'Zoë' } }, result: undefined },
    ]);
    const [one] = await kept();
    expect(one).toMatchObject({
      row: { form: 'f', outcome: 'success' },
      result: { resultAttributeData: { id: 'L-7' } },
    });
    expect(one.content.answers[0]).toEqual({ name: 'note', label: 'Your note', words: ['Zoë'] });
    expect(one.reply).toMatch(/^Status 201\n.*\n\n\{"id":"L-7"\}$/s);
    expect(one.reply).not.toContain('theirs');
    expect((await buffer(piecesOfFile(one, 0, runtime))).equals(SCAN.bytes)).toBe(true);
  });

  test.each([
    ['a refusal', { status: 400 }, 'failed'],
    ['"not now"', { status: 503 }, 'failed'],
    ['a server error', { status: 500 }, 'uncertain'],
    ['a broken connection', RESET, 'uncertain'],
  ])('keeps it after %s, also when it is repeated', async (_, reply, outcome) => {
    const { submit, target, outcomes } = await start(LEAD);
    target.reply = reply;
    for (const _round of [1, 2]) {
      expect((await submit({ note: 'a' }, KEY)).json.status).toBe('error');
      expect(await outcomes()).toEqual([outcome]);
    }
  });

  test('does not keep what is invalid, or spam', async () => {
    const { submit, kept } = await start({ ...INBOX_ONLY, fields: { age: { type: 'integer' } } });
    expectError(await submit({ age: 'x' }), 422, 'validation_failed');
    expectError(await submit({ age: '1', _gotcha: 'x' }), 422, 'validation_failed');
    expect(await kept()).toEqual([]);
  });

  test.each([
    ['a target', LEAD],
    ['no target', INBOX_ONLY],
    ['steps', FLOW],
  ])('takes repeats, at once and later, as one submission with one mail, with %s', async (_, form) => {
    const { submit, sink, outcomes, queued } = await start({ ...form, ...NOTIFY });
    const post = { fields: { note: 'a' }, path: '/forms/f', headers: KEY };
    const results = [...(await sink.together([post, post, post])), (await submit({ note: 'a' }, KEY)).json];
    expect(results.map(({ status }) => status)).toEqual(Array(4).fill('success'));
    expect([await outcomes(), (await queued()).length]).toEqual([['success'], 1]);
    await submit({ note: 'a' });
    expect(await outcomes()).toEqual(['success', 'success']);
  });

  test('takes a repeat as the same submission after the form has been edited', async () => {
    const { submit, target, folder, outcomes, queued } = await start({ ...LEAD, ...NOTIFY });
    target.reply = inTurn({ status: 503 }, {});
    await submit({ note: 'a' }, KEY);
    const fields = { added: { type: 'checkbox' }, ...FIELDS };
    writeFiles(folder, { 'forms/f.yaml': { target: 'api', path: ['things'], ...LEAD, ...NOTIFY, fields } });
    const edited = await startSink(folder);
    for (const _round of [1, 2]) await edited.post({ note: 'a' }, { path: '/forms/f', headers: KEY });
    expect([await outcomes(), (await queued()).length]).toEqual([['success'], 1]);
  });

  test('refuses other entries under a used key, with no target', async () => {
    const { submit, kept } = await start(INBOX_ONLY);
    expect((await submit({ note: 'a' }, KEY)).headers['x-idempotency-key-spent']).toBe('true');
    expectError(await submit({ note: 'b' }, KEY), 409, 'idempotency_conflict');
    expect(await kept()).toHaveLength(1);
  });

  test.each([
    ['a target', LEAD],
    ['no target', INBOX_ONLY],
  ])('keeps the same entries anew once their key has expired, with %s', async (_, form) => {
    const { submit, outcomes, queued } = await start(
      { ...form, ...NOTIFY },
      { config: { retention: { keys: '20ms' } } },
    );
    await submit({ note: 'a' }, KEY);
    await sleep(50);
    await submit({ note: 'a' }, KEY);
    expect([await outcomes(), (await queued()).length]).toEqual([['success', 'success'], 2]);
  });

  test('lets a repeat that gets through mend a failure, and no later failure hide a doubt', async () => {
    const { submit, target, outcomes } = await start({ ...LEAD, method: 'put' });
    target.reply = inTurn({ status: 503 }, RESET, { status: 503 }, {});
    const seen = [];
    for (const _round of [1, 2, 3, 4]) {
      await submit({ note: 'a' }, KEY);
      seen.push(...(await outcomes()));
    }
    expect(seen).toEqual(['failed', 'uncertain', 'uncertain', 'success']);
  });

  test('lets a repeat make up for an outcome and a mail that a crash left out', async () => {
    const { submit, runtime, outcomes, smtp, target } = await start({ ...LEAD, ...NOTIFY });
    await submit({ note: 'a' }, KEY);
    await smtp.received();
    await runtime.store.use(async ({ sql }) => {
      await sql.deleteFrom('formsink_nonces').execute();
      await sql.deleteFrom('formsink_submission_parts').where('name', '=', 'result').execute();
      await sql.updateTable('formsink_submissions').set({ outcome: 'uncertain' }).execute();
    });
    await submit({ note: 'a' }, KEY);
    expect([await outcomes(), target.requests.length]).toEqual([['success'], 1]);
    expect((await smtp.received(2))[1].text).toContain('Your note:\n  a');
  });

  test('follows a queued write, through a failure and the retry of an operator', async () => {
    const { submit, target, kept, outcomes, rows, runtime } = await start(LEAD, { target: QUEUED });
    target.reply = inTurn(json({ why: 'no' }, 400), json({ id: '1' }));
    expect((await submit({ note: 'a' })).json.status).toBe('queued');
    await eventually(outcomes).toEqual(['failed']);
    expect((await kept())[0].reply).toContain('"why":"no"');
    await actOn(await rows('deliveries'), 'retry', runtime);
    await eventually(outcomes).toEqual(['success']);
    expect((await kept())[0].reply).toContain('"id":"1"');
  });

  test('marks it failed when its waiting write is discarded', async () => {
    const { submit, target, outcomes, rows, runtime } = await start(LEAD, { target: { ...QUEUED, retry: ['1h'] } });
    target.reply = { status: 503 };
    await submit({ note: 'a' });
    await eventually(async () => (await rows('deliveries'))[0].tries).toBe(1);
    expect(await outcomes()).toEqual(['queued']);
    await actOn(await rows('deliveries'), 'discard', runtime);
    expect(await outcomes()).toEqual(['failed']);
  });

  test('shows a half-done flow as partial, and mails when an operator has resumed it', async () => {
    const { submit, target, outcomes, runtime, smtp, queued } = await start({ ...FLOW, ...NOTIFY });
    target.reply = inTurn({}, { status: 400 }, {});
    expect((await submit({ note: 'a' })).json.code).toBe('partial_failure');
    expect([await outcomes(), await queued()]).toEqual([['partial'], []]);
    await FLOW_ACTIONS.resume((await findHalfDone({}, 1, runtime))[0], runtime);
    expect(await outcomes()).toEqual(['success']);
    await smtp.received();
  });

  test('answers 503 and sends nothing when the inbox is full, and has room again after a delete', async () => {
    const { submit, target, kept, runtime } = await start(LEAD, { config: { limits: { inbox: '1MB', rate: false } } });
    await submit({ scan: SCAN });
    expectError(await submit({ scan: SCAN }), 503, 'overloaded', /limits\.inbox/);
    expect(target.requests).toHaveLength(1);
    await eraseSubmissions(
      (await kept()).map(({ row }) => row),
      runtime,
    );
    await eventually(async () => (await submit({ scan: SCAN })).status).toBe(200);
  });

  test('deletes it with its files and delivered copies when its time is up, but no write that waits', async () => {
    const { submit, target, rows, smtp } = await start(
      { ...LEAD, ...NOTIFY, keep: '1s' },
      { target: { ...QUEUED, retry: ['1h'] } },
    );
    target.reply = { status: 503 };
    await submit({ note: 'a', scan: SCAN });
    await smtp.received();
    await eventually(() => rows('submissions')).toEqual([]);
    expect(await rows('submission_parts')).toEqual([]);
    expect(await rows('deliveries')).toContainEqual(expect.objectContaining({ target: 'api', state: 'pending' }));
  });

  test('seals it anew, and still finds it, after the secret has changed', async () => {
    const store = await newStore();
    const first = await start(LEAD, { config: { store } });
    await first.submit({ note: 'Findme', scan: SCAN });
    const [{ key_id }] = await first.rows('submissions');
    await first.sink.app.close();
    const withSecrets = async (secret) => {
      writeFiles(first.folder, apiProject(first.target.url, LEAD, { config: { store, secret } }));
      return operatorOf(await startSink(first.folder));
    };
    const both = await withSecrets(['a newer secret, also for tests', SECRET]);
    expect(await both.kept({ search: 'findme' })).toHaveLength(1);
    await eventually(async () => (await both.rows('submissions'))[0].key_id).not.toBe(key_id);
    const newest = await withSecrets('a newer secret, also for tests');
    const [one] = await newest.kept({ search: 'findme' });
    expect([one.result.status, one.reply]).toEqual(['success', expect.stringContaining('Status 200')]);
    expect((await buffer(piecesOfFile(one, 0, newest.runtime))).equals(SCAN.bytes)).toBe(true);
  });

  describe('sending again', () => {
    test('goes through the form as it is now, once, and a late repeat of the visitor doubles nothing', async () => {
      const { submit, target, kept, folder, sink } = await start({ ...LEAD, ...NOTIFY });
      target.reply = inTurn({ status: 503 }, json({ id: '9' }));
      await submit({ note: 'a', scan: SCAN }, KEY);
      writeFiles(folder, { 'forms/f.yaml': { target: 'api', path: ['mended'], ...LEAD, ...NOTIFY } });
      const { runtime, rows } = operatorOf(await startSink(folder));
      const [seen] = await kept();
      expect(resendWarning(seen)).toBeUndefined();
      const both = await Promise.allSettled([resend(seen, runtime), resend(seen, runtime)]);
      expect(both.map(({ value, reason }) => value?.status ?? reason.code).sort()).toEqual([
        'precondition_failed',
        'success',
      ]);
      expect([target.last.url, target.last.body]).toEqual(['/api/mended', target.requests[0].body]);
      expect(await kept()).toMatchObject([
        { row: { outcome: 'success', resends: 1 }, reply: expect.stringContaining('"9"') },
      ]);
      const late = await sink.post({ note: 'a', scan: SCAN }, { path: '/forms/f', headers: KEY });
      expect([late.json.resultAttributeData, target.requests.length]).toEqual([{ id: '9' }, 2]);
      expect(await rows('deliveries')).toHaveLength(1);
    });

    test('warns of a first try that may have arrived, even after a second has failed', async () => {
      const { submit, target, kept, runtime } = await start(LEAD);
      target.reply = inTurn(RESET, { status: 400 });
      await submit({ note: 'a' });
      expect((await resend((await kept())[0], runtime)).code).toBe('target_rejected');
      const [after] = await kept();
      expect([resendWarning(after), after.result.code]).toEqual([
        expect.stringMatching(/may have arrived/),
        'target_rejected',
      ]);
    });

    test('takes the place of a failed delivery, and is refused while one waits', async () => {
      const { submit, target, kept, outcomes, runtime, rows } = await start(LEAD, {
        target: { ...QUEUED, retry: ['1h'] },
      });
      target.reply = inTurn({ status: 400 }, { status: 503 });
      await submit({ note: 'a' });
      await eventually(outcomes).toEqual(['failed']);
      expect((await resend((await kept())[0], runtime)).status).toBe('queued');
      expect([await outcomes(), (await rows('deliveries')).map(({ state }) => state)]).toEqual([
        ['queued'],
        ['pending'],
      ]);
      await expect(resend((await kept())[0], runtime)).rejects.toThrow(/still in the queue/);
    });
  });
});

describe('keep', () => {
  test('answers 503 and sends nothing while the store is down', async () => {
    const { submit, target } = await startMailing(LEAD, { config: { store: 'sqlite:formsink.yaml/store.db' } });
    expectError(await submit({ note: 'a' }), 503, 'overloaded');
    expect(target.requests).toEqual([]);
  });

  test('gives values as they are sent, rows and long texts too, and masks a password', async () => {
    const fields = {
      price: { type: 'number' },
      tags: { options: ['a', 'b'], multiple: true },
      word: { autocomplete: 'new-password' },
      lines: { fields: { sku: {}, n: { type: 'integer' } } },
      long: { multiline: true },
      unseen: { visible: { when: 'price > 100' } },
    };
    const { sink, kept } = await startMailing({ ...INBOX_ONLY, fields });
    const long = 'Some "text" {"$":0}\n'.repeat(30).trim();
    const post = {
      price: '1,5',
      tags: 'b',
      word: 'hunter2',
      'lines[4].sku': 'X',
      'lines[4].n': '007',
      long,
      unseen: 'x',
    };
    await sink.post(post, { path: '/forms/f?lang=de' });
    expect((await kept())[0].content.fields).toEqual({
      price: '1.5',
      tags: ['b'],
      word: '••••••••',
      lines: [{ sku: 'X', n: '7' }],
      long,
    });
    expect(await kept({ search: 'hunter2' })).toEqual([]);
  });

  test('leaves no text in the clear, and after a delete nothing of the cipher text in the files of SQLite', async () => {
    const { submit, folder, rows, kept, runtime } = await startMailing(INBOX_ONLY);
    const onDisk = () =>
      Buffer.concat(
        readdirSync(join(folder, '.formsink')).map((name) => readFileSync(join(folder, '.formsink', name))),
      );
    await submit({ note: 'Plainword', scan: SCAN });
    const samples = (await rows('submission_parts')).flatMap(({ sealed }) => [sealed.slice(40, 70), sealed.slice(-30)]);
    expect([onDisk().includes('Plainword'), samples.some((sample) => onDisk().includes(sample))]).toEqual([
      false,
      true,
    ]);
    await eraseSubmissions(
      (await kept()).map(({ row }) => row),
      runtime,
    );
    expect(samples.filter((sample) => onDisk().includes(sample))).toEqual([]);
  });
});
