import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import net from 'node:net';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { eventually } from '../support/cli.ts';
import { sendStep, startFlow, stepsOf } from '../support/flows.ts';
import { inTurn, RESET, startQueue } from '../support/queue.ts';
import { expectError, startShop, startSink } from '../support/sink.ts';
import { describeOnPostgres, describeOnStores } from '../support/stores.ts';
import { query } from '../support/system.mjs';

const KEY = { 'idempotency-key': 'a key that nobody would guess' };
const SCRIPTS = {
  config: { scripts: { folder: 'scripts' } },
  files: { 'scripts/ref.js': 'function callService() { return { value: "R" + Math.random() }; }' },
};
const single = (fields, more?) => ({ fields: { note: {} }, ...sendStep('a', fields).send, ...more });
const keysOf = ({ requests }) => new Set(requests.map(({ headers }) => headers['idempotency-key']));
const isSpent = ({ headers }) => 'x-idempotency-key-spent' in headers;

/** Gives `submit` for another replica, whose form has been edited. */
async function edited({ folder }, form) {
  writeFileSync(join(folder, 'forms/flow.yaml'), JSON.stringify(form));
  const sink = await startSink(folder);
  return (fields, headers) => sink.post(fields, { path: '/forms/flow', headers });
}

describeOnStores('a key', (newStore) => {
  describe.each([
    ['a single write', single(['note'])],
    ['a flow', { fields: { note: {} }, steps: [sendStep('a', ['note'])] }],
  ])('of %s', (_, form) => {
    const start = async (target?) => startFlow(form, { config: { store: await newStore() }, target });

    test('lives through a 504, a 503 and a 409 for "still in progress"', async () => {
      const { submit, answers, target } = await start({ idempotent: true });
      answers.a = inTurn({ status: 504 }, { status: 503 }, { status: 409 }, { status: 201 });
      const post = (note = 'x') => submit({ note }, KEY);
      const failed = [await post(), await post(), await post()];
      expect(failed.map(isSpent)).toEqual([false, false, false]);
      expect(failed[2].json).toMatchObject({ code: 'target_failed', message: expect.stringMatching(/still at work/) });
      expectError(await post('other'), 409, 'idempotency_conflict');
      expect([(await post()).status, (await post()).status]).toEqual([200, 200]);
      expect([target.requests.length, keysOf(target).size]).toEqual([4, 1]);
    });

    test.each([408, 429, 503])('does not replay a %i', async (status) => {
      const { submit, answers, calls } = await start();
      answers.a = inTurn({ status }, { status: 201 });
      expect(isSpent(await submit({ note: 'x' }, KEY))).toBe(false);
      expect([(await submit({ note: 'x' }, KEY)).status, calls().length]).toEqual([200, 2]);
    });

    test('sends nothing again after a 504 from a target that is not idempotent', async () => {
      const { submit, answers, calls } = await start();
      answers.a = inTurn({ status: 504 }, { status: 201 });
      for (const _ of [1, 2]) expect((await submit({ note: 'x' }, KEY)).json.status).toBe('error');
      expect(calls()).toHaveLength(1);
    });

    test('takes a first 409 for a refusal, unless it has Retry-After', async () => {
      const { submit, answers } = await start({ idempotent: true });
      answers.a = inTurn({ status: 409 }, { status: 409, headers: { 'retry-after': '1' } });
      expect((await submit({}, KEY)).json.code).toBe('target_rejected');
      expect((await submit({}, { 'idempotency-key': 'another' })).json.code).toBe('target_failed');
    });
  });

  test('of a queued write lives through a 409 for "still in progress"', async () => {
    const { queue, settles, target } = await startQueue(await newStore(), { idempotent: true });
    target.reply = inTurn(RESET, { status: 409 }, {});
    await settles(await queue('x')).toBe('delivered');
    expect([target.requests.length, keysOf(target).size]).toEqual([3, 1]);
  });
});

describe('a repeat keeps the computed values', () => {
  const computed = { ref: 'ref' };
  const steps = [sendStep('a', ['ref']), sendStep('b', ['ref'])];

  test.each([
    ['of a single write', single(['ref'], { computed, path: ['b'] }), {}],
    ['of a flow', { fields: { note: {} }, computed, steps }, {}],
    [
      'of a form that a flow fills in',
      { fields: { note: {} }, steps: [{ name: 'sub', form: { name: 'inner' } }] },
      { 'forms/inner.yaml': { fields: {}, computed, steps } },
    ],
  ])('%s', async (_, form, files) => {
    const options = { ...SCRIPTS, files: { ...SCRIPTS.files, ...files }, target: { idempotent: true } };
    const { submit, answers, calls } = await startFlow(form, options);
    answers.b = inTurn({ status: 504 }, { status: 201 });
    await submit({}, KEY);
    expect((await submit({}, KEY)).status).toBe(200);
    expect([...new Set(calls().map((call) => call.split(' ')[2]))]).toEqual([expect.stringMatching(/^R0/)]);
  });

  test('through a correction, unless they were made from what has changed', async () => {
    const form = {
      fields: { note: {} },
      computed: { ref: 'ref', tag: { script: 'ref', parameters: { note: 'note' } } },
      steps: [sendStep('a', ['ref']), sendStep('b', ['ref', 'tag'])],
    };
    const { submit, answers, calls } = await startFlow(form, SCRIPTS);
    answers.b = inTurn({ status: 400 }, { status: 201 });
    await submit({ note: 'typo' }, KEY);
    expect((await submit({ note: 'right' }, KEY)).status).toBe(200);
    const [, first, second] = calls().map((call) => call.split(' '));
    expect([calls().length, first[2] === second[2], first[3] === second[3]]).toEqual([3, true, false]);
  });
});

describe('a repeat whose option its first try has taken', () => {
  const fields = { slot: { options: { list: 'slots' } }, note: {} };
  const start = async (form) => {
    const config = ({ url }) => ({
      lists: { slots: { source: `${url}/api/slots`, items: 'rows', values: { id: 'id' } } },
    });
    const flow = await startFlow(form, { config });
    const json = { 'content-type': 'application/json' };
    flow.answers.slots = inTurn(
      { headers: json, body: '{"rows":[{"id":"nine"}]}' },
      { headers: json, body: '{"rows":[{"id":"ten"}]}' },
    );
    return flow;
  };

  test('gets the first result, and another post does not', async () => {
    const { submit } = await start(single(['slot'], { fields }));
    const first = await submit({ slot: 'nine' }, KEY);
    expect([first.status, (await submit({ slot: 'nine' }, KEY)).text]).toEqual([200, first.text]);
    expectError(await submit({ slot: 'nine' }, { 'idempotency-key': 'another' }), 422, 'validation_failed');
  });

  test.each(['same', 'corrected'])('goes on with its flow, with the %s note', async (note) => {
    const { submit, answers, calls } = await start({
      fields,
      steps: [sendStep('a', ['slot']), sendStep('b', ['slot', 'note'])],
    });
    answers.b = inTurn({ status: 503 }, { status: 201 });
    await submit({ slot: 'nine', note: 'same' }, KEY);
    expect([(await submit({ slot: 'nine', note }, KEY)).status, calls().at(-1)]).toEqual([200, `POST b nine ${note}`]);
  });
});

describe('a repeat after its form was edited', () => {
  const fields = { note: {} };
  const renamed = (name, path, more?) => sendStep(name, ['note'], { send: { path: [path] }, ...more });
  const startStopped = async (reply = { status: 503 }) => {
    const flow = await startFlow(
      { fields, steps: [renamed('a', 'a'), renamed('b', 'b')] },
      { target: { idempotent: true } },
    );
    flow.answers.b = inTurn(reply, { status: 201 });
    await flow.submit({ note: 'long' }, KEY);
    return flow;
  };

  test.each([
    ['a required field added', { extra: { required: true }, note: {} }],
    ['a rule tightened', { note: { maxLength: 1 } }],
  ])('gets the first result, with %s', async (_, changed) => {
    const flow = await startFlow(single(['note']));
    const first = await flow.submit({ note: 'long' }, KEY);
    const submit = await edited(flow, single(['note'], { fields: changed }));
    expect([(await submit({ extra: '', note: 'long' }, KEY)).text, flow.calls().length]).toEqual([first.text, 1]);
  });

  test.each([
    [
      'its fields changed',
      { fields: { extra: { required: true }, note: { maxLength: 1 } }, steps: [renamed('a', 'a'), renamed('b', 'b')] },
    ],
    ['its steps renamed', { fields, steps: [renamed('x', 'a'), renamed('y', 'b')] }],
    ['their names swapped', { fields, steps: [renamed('b', 'a'), renamed('a', 'b')] }],
    ['the finished step moved', { fields, steps: [renamed('a', 'elsewhere'), renamed('b', 'b')] }],
    ['the finished step removed', { fields, steps: [renamed('b', 'b')] }],
  ])('goes on under the same key for the target, with %s', async (_, form) => {
    const flow = await startStopped({ status: 504 });
    expect((await (await edited(flow, form))({ note: 'long' }, KEY)).status).toBe(200);
    expect([flow.calls(), keysOf(flow.target).size]).toEqual([['POST a long', 'POST b long', 'POST b long'], 2]);
  });

  test.each([
    ['a step both renamed and moved', { fields, steps: [renamed('x', 'elsewhere'), renamed('b', 'b')] }],
    ['no steps left', single(['note'])],
  ])('writes nothing, with %s', async (_, form) => {
    const flow = await startStopped();
    const answer = await (await edited(flow, form))({ note: 'long' }, KEY);
    expect([answer.json.status, answer.status === 409, flow.calls().length]).toEqual(['error', false, 2]);
  });
});

describeOnPostgres("a flow's queued step", (newStore) => {
  /** Stands before the database, and breaks the connection at the first delivery's commit. */
  async function breakingAtCommit(url, passesItOn) {
    let isArmed = true;
    const server = net.createServer((client) => {
      const database = net.connect(Number(new URL(url).port), '127.0.0.1');
      let [hasInserted, isBreaking] = [false, false];
      for (const socket of [client, database])
        socket.on('error', () => {}).on('close', () => [client, database].map((each) => each.destroy()));
      client.on('data', (data) => {
        hasInserted ||= data.includes('insert into "formsink_payloads"');
        isBreaking = isArmed && hasInserted && data.includes('commit');
        if (isBreaking) isArmed = false;
        if (isBreaking && !passesItOn) client.destroy();
        else database.write(data);
      });
      database.on('data', (data) => (isBreaking ? client.destroy() : client.write(data)));
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    return Object.assign(new URL(url), { port: server.address().port }).href;
  }

  test.each([true, false])(
    'is queued once if the connection breaks at its commit (committed: %s)',
    async (committed) => {
      const url = await newStore();
      const { submit, calls } = await startFlow(
        { fields: {}, steps: [sendStep('a'), sendStep('b')] },
        { config: { store: await breakingAtCommit(url, committed) }, target: { delivery: 'queued' } },
      );
      expectError(await submit({}, KEY), 503, 'overloaded');
      expect(stepsOf(await submit({}, KEY))).toEqual(['a queued', 'b queued']);
      await eventually(() => calls().sort()).toEqual(['POST a', 'POST b']);
      const counted = await query(url, 'select count(*)::integer as count from formsink_deliveries');
      expect(counted).toEqual([{ count: 2 }]);
    },
  );
});

test('a /ddc post is repeated without a conflict after its target has been renamed', async () => {
  const { post, form, folder, target } = await startShop();
  const first = await post({}, { headers: KEY });
  const file = join(folder, 'formsink.yaml');
  writeFileSync(file, readFileSync(file, 'utf8').replace(/\bshop\b/, 'renamed'));
  const sink = await startSink(folder);
  expect([...sink.config.targets.keys()]).toEqual(['renamed']);
  expect([(await sink.post(form({}), { headers: KEY })).json, target.requests.length]).toEqual([first.json, 1]);
});
