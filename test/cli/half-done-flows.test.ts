import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { eventually, formsink, startCommand } from '../support/cli.ts';
import { sendStep, startFlow, undoOf } from '../support/flows.ts';
import { inTurn, RESET } from '../support/queue.ts';
import { describeOnStores } from '../support/stores.ts';

const KEY = { 'idempotency-key': 'a key that nobody would guess' };
const STEPS = [sendStep('a', ['note'], undoOf('a')), sendStep('b', ['a.id'], undoOf('b')), sendStep('c', ['note'])];

async function start(steps = STEPS, options = {}) {
  const flow = await startFlow({ fields: { note: {} }, steps }, options);
  const cli = (...args) => formsink(flow.folder, 'deliveries', ...args);
  const listed = async () => JSON.parse((await cli('list', '--json')).stdout);
  const logged = () => flow.sink.log.filter(({ msg }) => msg === 'flow half done');
  /** The id of the flow that has stopped. */
  const stopped = async () => {
    await eventually(logged).not.toEqual([]);
    return logged()[0].flowId;
  };
  return { ...flow, cli, listed, logged, stopped };
}

describeOnStores('a half-done flow', (newStore) => {
  test('is logged once, outlives its key, and is resumed', async () => {
    const config = { store: await newStore(), retention: { keys: '50ms', delivered: '50ms' } };
    const { submit, answers, calls, cli, listed, logged, stopped } = await start(STEPS, { config });
    answers.b = inTurn({ status: 503 }, { body: '<order xmlns="urn:orders" id="7"/>' });
    await submit({ note: 'PRIVATE' }, KEY);
    const id = await stopped();
    await sleep(600);
    const { stdout } = await cli('list');
    expect(stdout).toMatch(new RegExp(`${id} +halfDone +flow .* a done, b notDone, c notDone\n`));
    expect([logged().length, stdout + JSON.stringify(logged())]).toEqual([1, expect.not.stringContaining('PRIVATE')]);
    expect(await cli('resume', id)).toMatchObject({ code: 0, stdout: `${id} ran to its end.\n` });
    expect([calls(), await listed()]).toEqual([['POST a PRIVATE', 'POST b 1', 'POST b 1', 'POST c PRIVATE'], []]);
  });

  test('is undone newest first, and a repeat does not go on while that is unfinished', async () => {
    const { submit, answers, calls, cli, stopped } = await start(STEPS, { config: { store: await newStore() } });
    answers.c = inTurn({ status: 503 }, { status: 201 });
    answers['a/1'] = inTurn({ status: 503 }, { status: 204 });
    await submit({}, KEY);
    const id = await stopped();
    expect(await cli('undo', id)).toMatchObject({ code: 1, stderr: expect.stringContaining('a/undo failed') });
    expect((await submit({}, KEY)).json.code).toBe('partial_failure');
    expect((await cli('resume', id)).stderr).toContain('partly undone');
    expect((await cli('undo', id)).code).toBe(0);
    expect(calls().slice(3)).toEqual(['DELETE b/2', 'DELETE a/1', 'DELETE a/1']);
    expect([(await submit({}, KEY)).status, calls().length]).toEqual([200, 9]);
  });
});

test('a crash shows a flow that had no key', { tags: 'slow' }, async () => {
  const { answers, folder, logged } = await start(STEPS, { target: { timeout: '2s' } });
  const doomed = await startCommand(folder, ['serve', '--port', '0']);
  answers.b = () => void doomed.child.kill('SIGKILL');
  await expect(doomed.post({}, { path: '/forms/flow' })).rejects.toThrow();
  await eventually(logged).toMatchObject([{ form: 'flow', steps: ['a done', 'b uncertain', 'c notDone'] }]);
});

test.each([
  ['arrived', ['POST c x']],
  ['lost', ['POST b 1', 'POST c x']],
])('an uncertain write waits until the operator says that it %s', async (finding, later) => {
  const { submit, answers, calls, cli, stopped } = await start();
  answers.b = inTurn(RESET, { status: 201 });
  await submit({ note: 'x' }, KEY);
  const id = await stopped();
  for (const action of ['undo', 'resume']) expect([(await cli(action, id)).code, calls().length]).toEqual([1, 2]);
  expect((await cli('resume', id, '--uncertain', finding)).code).toBe(0);
  expect([(await submit({ note: 'x' }, KEY)).status, calls().slice(2)]).toEqual([200, later]);
});

test('a write that failed under `continue` is made up for', async () => {
  const { submit, answers, calls, cli } = await start([sendStep('a', [], { onError: 'continue' }), sendStep('b')]);
  answers.a = inTurn({ status: 503 }, { status: 201 });
  await submit({}, KEY);
  expect((await cli('resume', '--form', 'flow')).code).toBe(0);
  expect([(await submit({}, KEY)).status, calls()]).toEqual([200, ['POST a', 'POST b', 'POST a']]);
});

test('a discarded flow is no longer listed, and its repeat still doubles nothing', async () => {
  const { submit, answers, calls, cli, listed, stopped } = await start();
  answers.c = inTurn({ status: 503 }, { status: 201 });
  await submit({ note: 'x' }, KEY);
  const id = await stopped();
  expect(JSON.parse((await cli('show', id, '--payload')).stdout).values).toEqual({ note: ['x'] });
  expect([(await cli('discard', id)).code, await listed()]).toEqual([0, []]);
  expect([(await submit({ note: 'x' }, KEY)).status, calls().length]).toEqual([200, 4]);
});
