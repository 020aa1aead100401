import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { eventually, startCommand } from '../support/cli.ts';
import { BROWSER } from '../support/client.ts';
import { startForm } from '../support/forms.ts';
import { order } from '../support/project.ts';
import { inTurn, RESET } from '../support/queue.ts';
import { expectError, op, startShop, startSink } from '../support/sink.ts';
import { describeOnStores } from '../support/stores.ts';
import { freePort } from '../support/system.mjs';
import { startTarget } from '../support/target.ts';

const KEY = '5d41402abc4b2a76b9719d911017c592';
const KEYED = { 'ddc.idempotencykey': KEY };

describeOnStores('an idempotency key', (newStore) => {
  const start = async (target, config) => startShop({ config: { store: await newStore(), ...config }, target });

  test.each(['sync', 'fallback', 'queued'])(
    'makes repeats that are read in one turn one call, under %s',
    async (delivery) => {
      const { sink, form, target } = await start({ delivery });
      const results = await sink.together(Array.from({ length: 8 }, () => ({ fields: form(KEYED) })));
      await eventually(() => target.requests.length).toBe(1);
      expect(results).toEqual(Array(8).fill(results[0]));
      expect(results[0].status).toBe(delivery === 'queued' ? 'queued' : 'success');
    },
  );

  test.each(['sync', 'fallback', 'queued'])(
    'makes concurrent repeats on two replicas one call, under %s',
    async (delivery) => {
      const { sink, folder, form, target } = await start({ delivery });
      const replica = await startSink(folder);
      target.reply = () => sleep(100, { status: 201, body: order('', '7') });
      const fields = form(op('get', 'id'));
      const answers = await Promise.all(
        [sink, replica, sink, replica].flatMap((each) => [
          each.post({ ...fields, ...KEYED }),
          each.post(fields, { headers: { 'idempotency-key': `"${KEY}"` } }),
        ]),
      );
      await eventually(() => target.requests.length).toBe(1);
      expect(new Set(answers.map(({ text }) => text)).size).toBe(1);
      expect(answers[0].json.status).toBe(delivery === 'queued' ? 'queued' : 'success');
      expect([(await (await startSink(folder)).post({ ...fields, ...KEYED })).text, target.requests.length]).toEqual([
        answers[0].text,
        1,
      ]);
    },
  );

  test('with other content is a conflict, and tells nothing of the first result', async () => {
    const { post, target } = await start();
    const upload = (bytes) => ({ ...KEYED, ...op('set', 'note', { bytes, filename: 'a' }) });
    await post(upload('a'));
    for (const other of [
      upload('b'),
      { ...upload('a'), 'ddc.method': 'put' },
      { ...upload('a'), ...op('get', 'id') },
    ]) {
      const answer = await post(other);
      expectError(answer, 409, 'idempotency_conflict');
      expect(answer.json.httpStatusCode).toBeUndefined();
    }
    expect(target.requests).toHaveLength(1);
  });

  test('belongs to one visitor', async () => {
    const { post, target } = await start({ forward: { cookies: ['user'] }, allowUnsigned: true }, { trustProxy: 1 });
    const calls = async (key, ...visitors) => {
      target.requests.length = 0;
      for (const headers of visitors) await post({ 'ddc.idempotencykey': key }, { headers });
      return target.requests.length;
    };
    const [here, there] = ['203.0.113.1', '203.0.113.2'].map((address) => ({ 'x-forwarded-for': address }));
    expect(
      await calls(
        KEY,
        { cookie: 'user=a' },
        { cookie: 'user=b' },
        { cookie: 'user=a; other=1' },
        { authorization: 'Bearer c' },
      ),
    ).toBe(3);
    expect([await calls('order-1', here, there, here), await calls(`${KEY}2`, here, there)]).toEqual([2, 1]);
  });

  test('is released when nothing was sent, and kept when something may have been', async () => {
    const port = await freePort();
    const url = `http://127.0.0.1:${port}/`;
    const { post } = await start({ url });
    const fields = { ...KEYED, 'ddc.uri.target': url };
    expectError(await post({ ...fields, ...op('set', 'missing', 'x') }), 400, 'node_not_found');
    expect((await post(fields)).headers['x-idempotency-key-spent']).toBeUndefined();
    const target = await startTarget({ port });
    target.reply = inTurn(RESET, {});
    for (const answer of [await post(fields), await post(fields)]) {
      expectError(answer, 502, 'target_unreachable', /may have received/);
      expect(answer.headers['x-idempotency-key-spent']).toBe('true');
    }
    expect(target.requests).toHaveLength(1);
  });

  test('lets a repeat through to an idempotent target that gave no answer, under the same key', async () => {
    const { post, target } = await start({ idempotent: true });
    target.reply = inTurn(RESET, {});
    expect([(await post(KEYED)).status, (await post(KEYED)).status, (await post(KEYED)).status]).toEqual([
      502, 200, 200,
    ]);
    const [first, ...rest] = target.requests.map(({ headers }) => headers['idempotency-key']);
    expect([first, ...rest]).toEqual([expect.stringMatching(/^[0-9a-f]{32}$/), first]);
  });

  test('expires', async () => {
    const { post, target } = await start({}, { retention: { keys: '50ms' } });
    await post(KEYED);
    await sleep(100);
    await post(KEYED);
    expect(target.requests).toHaveLength(2);
  });

  test('whose first request died in mid-send is not sent again', { tags: 'slow' }, async () => {
    const { post, form, folder, target } = await start({ timeout: '1s' });
    const doomed = await startCommand(folder, ['serve', '--port', '0']);
    target.reply = () => void doomed.child.kill('SIGKILL');
    await expect(doomed.post(form(KEYED))).rejects.toThrow();
    expectError(await post(KEYED), 504, 'target_timeout', /interrupted/);
    expect(target.requests).toHaveLength(1);
  });
});

test('a rendered form carries a key, which a failed post keeps until it is spent', async () => {
  const { sink, submit, target } = await startForm({ fields: { note: { required: true } } });
  const keyIn = ({ text }) => /name="ddc\.idempotencykey" value="([^"]+)"/.exec(text)[1];
  const key = keyIn(await sink.get('/forms/order'));
  const send = (note, using = key) => submit({ note, 'ddc.idempotencykey': using }, { headers: BROWSER });
  expect([keyIn(await send('')), keyIn(await sink.get('/forms/order')) === key]).toEqual([key, false]);
  target.reply = inTurn({ status: 500 }, {});
  const next = keyIn(await send('a'));
  expect([(await send('a', next)).status, (await send('a', next)).status, target.requests.length]).toEqual([
    200, 200, 2,
  ]);
  const conflict = await send('edited after going back', next);
  expect([conflict.status, conflict.text, keyIn(conflict) === next]).toEqual([
    409,
    expect.stringContaining('edited after going back'),
    false,
  ]);
});
