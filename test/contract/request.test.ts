import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { order } from '../support/project.ts';
import { expectError, op, startShop } from '../support/sink.ts';

test.each([
  ['<entry xmlns="http://www.w3.org/2005/Atom"/>', 'application/atom+xml'],
  ['<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"/>', 'text/xml; charset=utf-8'],
  ['<Envelope xmlns="http://www.w3.org/2003/05/soap-envelope"/>', 'application/soap+xml'],
  ['<entry/>', 'application/xml'],
])('%s goes out as %s, in UTF-8', async (xml, type) => {
  const { sent, target } = await startShop({
    files: { 'templates/order.xml': `<?xml version="1.0" encoding="ISO-8859-2"?>${xml}` },
  });
  await sent({});
  expect([target.last.headers['content-type'], target.last.body]).toEqual([
    type,
    `<?xml version="1.0" encoding="UTF-8"?>\n${xml}`,
  ]);
});

test("the target's content type and headers win", async () => {
  const { sent, target } = await startShop({
    target: { contentType: 'application/vnd.shop+xml', headers: { 'X-Tenant': 7 }, allowUnsigned: true },
  });
  await sent({});
  expect(target.last.headers).toMatchObject({ 'content-type': 'application/vnd.shop+xml', 'x-tenant': '7' });
});

test('DELETE has a body only with a template', async () => {
  const { sent, target } = await startShop();
  expect(await sent({ 'ddc.method': 'delete' })).toBe(order());
  expect(await sent({ 'ddc.method': 'delete', 'ddc.uri.template': undefined, 'ddc.profile.in': undefined })).toBe('');
  expect(target.last.headers['content-type']).toBeUndefined();
});

test('PATCH works only where the target adds it', async () => {
  expectError(await (await startShop()).post({ 'ddc.method': 'patch' }), 403, 'target_not_allowed');
  const { sent, target } = await startShop({ target: { methods: ['PATCH'] } });
  await sent({ 'ddc.method': 'patch' });
  expect(target.last.method).toBe('PATCH');
});

test.each([
  ['a strong ETag of the URL being PUT', 'put', '1', '"a"', '"a"'],
  ['no weak one', 'put', '1', 'W/"a"', undefined],
  ['none from another URL', 'put', '2', '"a"', undefined],
  ['none on POST', 'post', '1', '"a"', undefined],
])('If-Match carries %s', async (_, method, id, etag, expected) => {
  const { sent, target } = await startShop();
  target.reply = { headers: { etag }, body: order() };
  await sent({
    'ddc.method': method,
    'ddc.uri.template': `${target.url}/api/orders/1`,
    'ddc.uri.target': `${target.url}/api/orders/${id}`,
  });
  expect(target.last.headers['if-match']).toBe(expected);
});

test.each([307, 308])('a %i inside the target is followed with the same body', async (status) => {
  const { sent, target } = await startShop();
  target.reply = ({ url }) =>
    url === '/api/orders' ? { status, headers: { location: 'v2/orders' } } : { status: 201 };
  expect(await sent(op('set', 'note', 'x'))).toBe(order('<note>x</note>'));
  expect(target.requests.map(({ method, url }) => `${method} ${url}`)).toEqual([
    'POST /api/orders',
    'POST /api/v2/orders',
  ]);
});

test('a redirect loop ends', async () => {
  const { post, target } = await startShop();
  target.reply = { status: 307, headers: { location: '/api/orders' } };
  expectError(await post({}), 424, 'target_rejected', /redirect/);
  expect(target.requests).toHaveLength(6);
});

test.each(['post', 'put', 'delete'])('a %s whose connection breaks is not sent again', async (method) => {
  const { post, target } = await startShop();
  await post({});
  target.reply = ({ socket }) => void socket.destroy();
  expectError(await post({ 'ddc.method': method }), 502, 'target_unreachable', /may have received/);
  expect(target.requests).toHaveLength(2);
});

/** Makes the target close each connection at the worst moment: just as a second request comes in on it. */
function dropReusedConnections(target) {
  const used = new WeakSet();
  const applied = [];
  target.reply = ({ socket, method, body }) => {
    if (used.has(socket)) return void socket.destroy();
    used.add(socket);
    if (method !== 'GET') applied.push(/<note>(.*)<\/note>/.exec(body)[1]);
    return { body: order() };
  };
  return applied;
}

describe.each([1, 16])('a target that drops every reused connection, with %i visitors at once', (visitors) => {
  test.each(['post', 'put', 'delete'])('costs no %s, and gets each once', { tags: 'slow' }, async (method) => {
    const { post, target } = await startShop();
    const applied = dropReusedConnections(target);
    const notes = Array.from({ length: visitors }, (_, visitor) => [1, 2, 3, 4].map((turn) => `${visitor}.${turn}`));
    const visit = async (own) => {
      for (const note of own) {
        const fields = { 'ddc.method': method, 'ddc.uri.template': `${target.url}/api/blank` };
        expect((await post({ ...fields, ...op('set', 'note', note) })).status).toBe(200);
      }
    };
    await Promise.all(notes.map(visit));
    expect(applied.sort()).toEqual(notes.flat().sort());
  });
});

test('with keepAlive writes share a connection, and one that breaks is still not sent again', async () => {
  const { post, target } = await startShop({ target: { keepAlive: '1m' } });
  for (let count = 0; count < 3; count += 1) await post({});
  expect(new Set(target.requests.map(({ socket }) => socket)).size).toBe(1);
  target.reply = ({ socket }) => void socket.destroy();
  expectError(await post({}), 502, 'target_unreachable', /may have received/);
  expect(target.requests).toHaveLength(4);
});

test('a connection is closed once it has been idle for keepAlive, but may wait longer for a reply', async () => {
  const { post, target } = await startShop({ target: { keepAlive: '50ms' } });
  target.reply = () => sleep(200, {});
  expect((await post({})).status).toBe(200);
  await expect.poll(() => target.last.socket.destroyed, { timeout: 4000 }).toBe(true);
});
