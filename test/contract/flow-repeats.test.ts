/** @module-tag slow */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eventually, startCommand } from '../support/cli.ts';
import { sendStep, startFlow, stepsOf, undoOf } from '../support/flows.ts';
import { startForm } from '../support/forms.ts';
import { order } from '../support/project.ts';
import { inTurn, RESET } from '../support/queue.ts';
import { expectError, startSink } from '../support/sink.ts';
import { describeOnStores } from '../support/stores.ts';

const KEY = { 'idempotency-key': 'a key that nobody would guess' };
const READ = { name: 'r', read: { target: 'shop', path: ['r'], profile: 'order' } };

describeOnStores('a repeated flow', (newStore) => {
  const start = async (steps, { target, files, config } = {}) => {
    const store = await newStore();
    return startFlow(
      { fields: { note: {} }, steps },
      { config: (each) => ({ store, ...config?.(each) }), target, files },
    );
  };

  test('runs once, however many come at once', async () => {
    const { submit, calls } = await start([sendStep('a'), sendStep('b', ['a.id'])]);
    const answers = await Promise.all(Array.from({ length: 12 }, () => submit({}, KEY)));
    expect([...new Set(answers.map(({ text }) => text))]).toHaveLength(1);
    expect([answers[0].status, calls()]).toEqual([200, ['POST a', 'POST b 1']]);
    expectError(await submit({ note: 'other' }, KEY), 409, 'idempotency_conflict');
  });

  test('goes on where it stopped, with what it had read and made', async () => {
    const { submit, answers, calls } = await start([READ, sendStep('a'), sendStep('b', ['r.id', 'a.id'])]);
    answers.b = { status: 503 };
    expect((await submit({}, KEY)).headers['x-idempotency-key-spent']).toBeUndefined();
    delete answers.b;
    const repeats = await Promise.all([1, 2, 3].map(() => submit({}, KEY)));
    expect(repeats.map(stepsOf)).toEqual(Array(3).fill(['r done', 'a done', 'b done']));
    expect(calls()).toEqual(['GET r', 'POST a', 'POST b 1 2', 'POST b 1 2']);
  });

  test.each([
    ['post', false, 1, 'b uncertain'],
    ['post', true, 2, 'b done'],
    ['put', false, 2, 'b done'],
  ])(
    'makes an unanswered %s again only if that is harmless (idempotent: %s)',
    async (method, idempotent, count, last) => {
      const { submit, answers, target } = await start([sendStep('a'), sendStep('b', [], { send: { method } })], {
        target: { idempotent },
      });
      answers.b = (_request, response) => void response.destroy();
      await submit({}, KEY);
      delete answers.b;
      expect(stepsOf(await submit({}, KEY))).toEqual(['a done', last]);
      const keys = target.requests.slice(1).map(({ headers }) => headers['idempotency-key']);
      expect([keys.length, new Set(keys).size]).toEqual([count, 1]);
    },
  );

  test('takes a refusal after an unanswered try for uncertain, and so undoes nothing and keeps the key', async () => {
    const { submit, answers, calls } = await start([
      sendStep('a', [], undoOf('a')),
      sendStep('b', [], { send: { method: 'put' }, onError: 'undo' }),
    ]);
    answers.b = inTurn(RESET, { status: 412 });
    await submit({}, KEY);
    const refused = await submit({}, KEY);
    expectError(refused, 424, 'partial_failure', /Perhaps carried out: b/);
    expect(stepsOf(refused)).toEqual(['a done', 'b uncertain']);
    expectError(await submit({ note: 'other' }, KEY), 409, 'idempotency_conflict');
    expect(calls()).toEqual(['POST a', 'PUT b', 'PUT b']);
  });

  test('starts anew after an undo, under new keys for the target', async () => {
    const { submit, answers, target } = await start(
      [sendStep('a', [], undoOf('a')), sendStep('b', [], { onError: 'undo' })],
      { target: { idempotent: true } },
    );
    answers.b = { status: 400 };
    await submit({}, KEY);
    delete answers.b;
    expect((await submit({ note: 'corrected' }, KEY)).status).toBe(200);
    expect(new Set(target.requests.map(({ headers }) => headers['idempotency-key'])).size).toBe(5);
  });

  test('does not forget its writes when it fails sooner than the first time', async () => {
    const steps = [sendStep('a'), sendStep('b')];
    const { submit, answers, calls, folder } = await start(steps);
    answers.b = { status: 503 };
    await submit({}, KEY);
    writeFileSync(join(folder, 'forms/flow.yaml'), JSON.stringify({ fields: { note: {} }, steps: [READ, ...steps] }));
    answers.r = { status: 500 };
    const sooner = await (await startSink(folder)).post({}, { path: '/forms/flow', headers: KEY });
    expectError(sooner, 424, 'partial_failure', /got further/);
    delete answers.b;
    expect((await submit({}, KEY)).status).toBe(200);
    expect(calls().filter((call) => call === 'POST a')).toHaveLength(1);
  });

  test('goes on in another process after a crash', async () => {
    const steps = [sendStep('a'), sendStep('b', ['a.id'], { send: { method: 'put' } }), sendStep('c')];
    const { submit, answers, calls, folder } = await start(steps, { target: { timeout: '2s' } });
    const doomed = await startCommand(folder, ['serve', '--port', '0']);
    answers.b = () => void doomed.child.kill('SIGKILL');
    await expect(doomed.post({}, { path: '/forms/flow', headers: KEY })).rejects.toThrow();
    await eventually(calls).toHaveLength(2);
    delete answers.b;
    expect((await submit({}, KEY)).status).toBe(200);
    expect(calls()).toEqual(['POST a', 'PUT b 1', 'PUT b 1', 'POST c']);
  });
});

test('an unanswered PUT that adds to what it has read is not built again', async () => {
  const { submit, target } = await startForm({ method: 'put', template: 'self', fields: { note: {} } });
  target.reply = ({ method }, response) => (method === 'GET' ? { body: order() } : void response.destroy());
  for (const _ of [1, 2]) expectError(await submit({ note: 'x' }, { headers: KEY }), 502, 'target_unreachable');
  expect(target.requests.map(({ method }) => method)).toEqual(['GET', 'PUT']);
});
