/** @module-tag slow */
import { describe, expect, test } from 'vitest';
import { eventually } from '../support/cli.ts';
import { inspect, SECRET, writeFiles, writeFolder } from '../support/project.ts';
import { inTurn, RESET, startQueue } from '../support/queue.ts';
import { op, startSink } from '../support/sink.ts';
import { describeOnStores } from '../support/stores.ts';
import { latch, startTarget } from '../support/target.ts';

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

describeOnStores('a fallback PUT that is being sent', (newStore) => {
  test.each([
    ['gets no answer', RESET, 202, ['older', 'older', 'newer']],
    ['is accepted', () => ({}), 200, ['older', 'newer']],
    ['is refused', () => ({ status: 400 }), 424, ['older', 'newer']],
  ])('and %s stays ahead of a later one, on another replica too', async (_, reply, status, sent) => {
    const { post, form, target, settles, notes, folder } = await startQueue(await newStore(), {
      delivery: 'fallback',
      timeout: '1min',
    });
    const replica = await startSink(folder);
    const put = (note) => ({ 'ddc.method': 'put', ...op('set', 'note', note) });
    const { opened, open } = latch();
    target.reply = inTurn((...call) => opened.then(() => reply(...call)), {});
    const older = post(put('older'));
    await eventually(notes).toEqual(['older']);
    const newer = await replica.post(form(put('newer')));
    const elsewhere = await post({ ...put('other'), 'ddc.uri.target': `${target.url}/api/other` });
    expect([newer.status, elsewhere.status]).toEqual([202, 200]);
    open();
    expect((await older).status).toBe(status);
    await settles(newer.json.deliveryId).toBe('delivered');
    expect(notes().filter((note) => note !== 'other')).toEqual(sent);
    expect((await post(put('last'))).status).toBe(200);
  });
});

test('fallback POSTs that come together are all sent at once', async () => {
  const { post, target } = await startQueue(undefined, { delivery: 'fallback' });
  const { opened, open } = latch();
  target.reply = () => opened;
  const answers = Promise.all([post({}), post({})]);
  await eventually(() => target.requests.length).toBe(2);
  open({});
  expect((await answers).map(({ status }) => status)).toEqual([200, 200]);
});

describeOnStores('a backlog', (newStore) => {
  /** Leaves two PUTs waiting for the target crm. `restart` takes new targets, and the one that the form writes to. */
  const startBacklog = async (settings = {}) => {
    const [store, api, folder] = [await newStore(), await startTarget(), writeFolder()];
    const crm = { url: `${api.url}/api/`, delivery: 'fallback', retry: Array(99).fill('300ms'), ...settings };
    let sink = {};
    const restart = async (targets, target) => {
      await sink.app?.close();
      writeFiles(folder, {
        'formsink.yaml': { store, secret: SECRET, forms: 'forms', limits: { rate: false }, targets },
        'forms/f.yaml': { target, method: 'put', path: ['1'], fields: { note: {} }, body: 'json' },
      });
      sink = await startSink(folder);
      return sink;
    };
    const put = (note) => sink.post({ note }, { path: '/forms/f' });
    const stored = [];
    const reply = ({ body }) => {
      stored.push(JSON.parse(body).note);
      return {};
    };
    api.reply = { status: 503 };
    await restart({ crm }, 'crm');
    expect([(await put('1')).status, (await put('2')).status]).toEqual([202, 202]);
    return { api, crm, restart, put, stored, reply };
  };

  test('follows its target to a new address, ahead of new writes', async () => {
    const { crm, restart, put, stored, reply } = await startBacklog();
    const moved = await startTarget();
    moved.reply = reply;
    await restart({ crm: { ...crm, url: `${moved.url}/v2/api` } }, 'crm');
    await put('3');
    await eventually(() => stored).toEqual(['1', '2', '3']);
  });

  test.each([true, false])('with ordered: %s follows its target to a new name', async (ordered) => {
    const { api, crm, restart, put, stored, reply } = await startBacklog({ ordered });
    const { log } = await restart({ twin: crm, sales: crm }, 'sales');
    await put('3');
    api.reply = reply;
    await eventually(() => (ordered ? stored : stored.toSorted())).toEqual(['1', '2', '3']);
    expect(log).toContainEqual(expect.objectContaining({ target: 'sales', formerly: 'crm' }));
  });

  test.each([
    ['its form writes to another address', (crm) => ({ sales: { ...crm, url: `${crm.url}v2/` } })],
    ['its form does not write to the one at its address', (crm) => ({ twin: crm, sales: { url: `${crm.url}v2/` } })],
  ])('whose target is gone is reported, and waits for it, if %s', async (_, targets) => {
    const { api, crm, restart, put, stored, reply } = await startBacklog();
    const { log } = await restart(targets(crm), 'sales');
    api.reply = reply;
    await eventually(() => log).toContainEqual(
      expect.objectContaining({ target: 'crm', count: 2, msg: expect.stringContaining('target that is gone') }),
    );
    expect([(await put('3')).status, stored]).toEqual([200, ['3']]);
    await restart({ crm }, 'crm');
    await eventually(() => stored).toEqual(['3', '1', '2']);
  });

  test('stops waiting for its first once the target is no longer ordered', async () => {
    const { api, crm, restart, stored, reply } = await startBacklog();
    await restart({ crm: { ...crm, ordered: false } }, 'crm');
    api.reply = (request) => (request.body.includes('1') ? { status: 503 } : reply(request));
    await eventually(() => stored).toEqual(['2']);
  });

  test('falls into line once the target is ordered', async () => {
    const { api, crm, restart, put, stored, reply } = await startBacklog({ ordered: false });
    await restart({ crm: { ...crm, ordered: true } }, 'crm');
    await put('3');
    api.reply = reply;
    await eventually(() => stored).toEqual(['1', '2', '3']);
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
