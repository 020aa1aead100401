import { describe, expect, test } from 'vitest';
import { eventually } from '../support/cli.ts';
import { inspect } from '../support/project.ts';
import { startQueue } from '../support/queue.ts';
import { describeOnStores } from '../support/stores.ts';
import { latch } from '../support/target.ts';

describeOnStores('with ordered: false', (newStore) => {
  test('a post that keeps failing holds up no other', async () => {
    const settings = { ordered: false, retry: ['10ms', '1h'] };
    const { queue, target, settles, status } = await startQueue(await newStore(), settings);
    target.reply = ({ body }) => ({ status: body.includes('poison') ? 503 : 201 });
    const poison = await queue('poison');
    await settles(await queue('fine')).toBe('delivered');
    expect((await status(poison)).state).toBe('pending');
  });

  test('writes to one URL go side by side, up to queueConcurrency', async () => {
    const { queue, target, settles } = await startQueue(await newStore(), { ordered: false, queueConcurrency: 3 });
    const { opened, open } = latch();
    target.reply = () => opened;
    const ids = [];
    for (const note of 'abcde') ids.push(await queue(note));
    await eventually(() => target.requests.length).toBe(3);
    open({});
    for (const id of ids) await settles(id).toBe('delivered');
  });

  test('fallback sends a new post at once, past those that wait', async () => {
    const { post, target } = await startQueue(await newStore(), {
      ordered: false,
      delivery: 'fallback',
      retry: ['1h'],
    });
    target.reply = { status: 503 };
    expect((await post({})).status).toBe(202);
    target.reply = {};
    expect((await post({})).status).toBe(200);
  });
});

describe('check', () => {
  test.each([
    [{ delivery: 'queued' }, 'post', 1],
    [{ delivery: 'fallback' }, 'post', 1],
    [{ delivery: 'queued', ordered: true }, 'post', 0],
    [{ delivery: 'queued', ordered: false }, 'post', 0],
    [{ delivery: 'queued' }, 'put', 0],
    [{}, 'post', 0],
  ])('of a target with %j and a form that sends %s gives %i warnings', async (settings, method, count) => {
    const { warnings } = await inspect({
      'formsink.yaml': { forms: 'forms', targets: { api: { url: 'http://api.example/', ...settings } } },
      'forms/f.yaml': { target: 'api', method, fields: { note: {} }, body: 'json' },
    });
    expect(warnings).toEqual(Array(count).fill(expect.stringMatching(/targets.api.delivery: .*ordered: false/)));
  });
});
