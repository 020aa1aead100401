import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { send } from './client.mjs';
import { formsink, serve } from './command.mjs';
import { record, withoutMessages } from './record.mjs';
import { ddc, keepState, NOTE } from './requests.mjs';

const key = (text) => ({ 'idempotency-key': text });
const FLOW = { path: '/forms/flow', fields: { note: NOTE }, headers: key('the key of a suspended flow') };
const LINES = '/now/orders/id-now-orders/lines';

/**
 * Has the release leave work of every kind in its store, calls `save`, and then has it finish that work. It gives
 * what the release then sent and answered, which is what a later build must do with the saved store.
 */
export async function writeStore(checkout, project, save) {
  const { target } = project;
  const deliveries = (...args) => formsink(checkout, ['deliveries', ...args], project);
  let server = await serve(checkout, [], project);
  const restart = async (args, meanwhile) => {
    await server.stop();
    await meanwhile?.();
    server = await serve(checkout, args, project);
  };
  const queue = async (request) => (await send(server, request)).json.deliveryId;
  const reaches = async (id, state) => {
    for (let tries = 0; tries < 200; tries += 1) {
      const { json } = await send(server, { path: `/deliveries/${id}` });
      if (json.state === state) return withoutMessages(json);
      await sleep(50);
    }
    throw new Error(`A delivery did not become ${state}.`);
  };
  const finished = async (ids) => {
    const statuses = [];
    for (const id of ids) statuses.push({ id, status: await reaches(id, 'delivered') });
    return { statuses, calls: target.take() };
  };

  try {
    Object.assign(target.faults, { '/later/failed': 400, '/later/uncertain': 'reset', [LINES]: 503 });
    const settled = {};
    for (const state of ['delivered', 'failed', 'uncertain']) {
      const id = await queue(ddc(`later/${state}`));
      settled[state] = { id, status: await reaches(id, state) };
    }

    await restart(['--no-courier']);
    // One URL, so that they must leave in this order.
    const first = ddc('later/pending?a=%C5%BC', {}, key('the key of a queued post'));
    const bodiless = { 'ddc.method': 'delete', 'ddc.uri.target': first.fields['ddc.uri.target'] };
    const pending = [await queue(first), await queue({ path: '/ddc', fields: bodiless })];
    const scan = { bytes: 'A scan', filename: 'scan.txt', type: 'text/plain' };
    const spent = [
      first,
      ddc('now/orders', { 'ddc.idempotencykey': 'short' }),
      { path: '/forms/order', fields: { note: NOTE, scan }, headers: key('the key of a named form') },
    ];
    for (const request of spent) await send(server, request);
    assert.equal((await send(server, FLOW)).json.code, 'partial_failure');
    await send(server, { path: '/forms/swap', fields: { note: NOTE } });
    const { cookie } = await send(server, keepState('Too large for a cookie. '.repeat(90)));
    assert.ok(cookie.length < 1000);
    const listed = JSON.parse(await deliveries('list', '--json'));

    for (const path of Object.keys(target.faults)) delete target.faults[path];
    target.take();
    await restart([], save);
    const sent = await finished(pending);
    const retried = {};
    for (const state of ['failed', 'uncertain']) {
      await deliveries('retry', settled[state].id);
      retried[state] = await finished([settled[state].id]);
    }
    const keys = [];
    for (const request of spent) keys.push(await record(server, target, request));
    return {
      listed,
      settled,
      pending: sent,
      retried,
      keys,
      flow: await record(server, target, FLOW),
      registry: await record(server, target, { path: '/forms/swap', fields: { note: 'Cake' } }),
      largeState: await record(server, target, { path: '/state', headers: { cookie } }),
    };
  } finally {
    await server.stop();
  }
}
