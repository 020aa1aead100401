import { once } from 'node:events';
import http from 'node:http';
import { describe, expect, test } from 'vitest';
import { eventually } from '../support/cli.ts';
import { answerOf, MULTIPART, multipart, pairs } from '../support/client.ts';
import { order } from '../support/project.ts';
import { expectError, op, startShop } from '../support/sink.ts';
import { latch, startTarget } from '../support/target.ts';

const from = (xml) => ({ 'ddc.uri.template': `data:,${xml}` });
const numbered = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** Starts a post whose body the test writes itself. */
function beginPost(sink, headers = {}) {
  const request = http.request(`${sink.url}/ddc`, {
    method: 'POST',
    headers: { 'content-type': MULTIPART, ...headers },
  });
  request.on('error', () => {}).flushHeaders();
  return {
    request,
    answer: new Promise((resolve) => request.on('response', (response) => resolve(answerOf(response)))),
  };
}

describe('a value at a limit passes, and one more is refused by name', () => {
  test.each([
    ['field', 1024, (size) => op('set', 'note', 'x'.repeat(size))],
    ['fields', 20, (count) => ({ ignored: numbered(count - 4, () => 'x') })],
    [
      'values',
      10,
      (count) => ({ ...op('set', 'id', '1'), ...op('addChild', 'order,valueSeparator=;', 'a;;'.repeat(count - 1)) }),
    ],
    ['depth', 10, (depth) => from('<a>'.repeat(depth) + '</a>'.repeat(depth))],
    ['depth', 10, (depth) => op('addChild', 'note', '<a>'.repeat(depth - 2) + '</a>'.repeat(depth - 2))],
    ['nodes', 10, (count) => from(`<a>${'<b/>'.repeat(count - 1)}</a>`)],
    ['nodes', 10, (count) => op('addChild', 'note', numbered(count - 4, String), '<a>${value}</a>')],
    [
      'uris',
      3,
      (count) =>
        op(
          'addChild',
          'note,valueType=uri',
          numbered(count - 1, (index) => `data:,${index}`),
        ),
    ],
  ])('%s: %i', async (limit, bound, fields) => {
    const { post } = await startShop({ config: { limits: { [limit]: bound } } });
    expect((await post(fields(bound))).status).toBe(200);
    expectError(await post(fields(bound + 1)), 413, 'too_large', new RegExp(`limits\\.${limit} is ${bound}`));
  });

  test.each([[{}], [{ 'transfer-encoding': 'chunked' }]])('body, with %j', async (headers) => {
    const { post, form } = await startShop({ config: { limits: { body: '2KB' } } });
    const padded = (size) => ({ pad: 'x'.repeat(size - multipart(form({ pad: '' })).length) });
    expect((await post(padded(2048), { headers })).status).toBe(200);
    expectError(await post(padded(2049), { headers }), 413, 'too_large', /limits\.body/);
  });

  test('field and fields, urlencoded', async () => {
    const { sink, form } = await startShop({ config: { limits: { field: 100, fields: 5 } } });
    const post = (fields) =>
      sink.raw(String(new URLSearchParams(pairs(form(fields)))), {
        'content-type': 'application/x-www-form-urlencoded',
      });
    expect((await post({ a: '&'.repeat(100) })).status).toBe(200);
    expectError(await post({ a: '&'.repeat(101) }), 413, 'too_large', /"a".*limits\.field /);
    expectError(await post({ a: '', b: '' }), 413, 'too_large', /limits\.fields/);
  });

  test('response', async () => {
    const { post, target } = await startShop({ config: { limits: { response: 100 } } });
    target.reply = ({ url }) => ({ body: '<a/>'.padEnd(Number(url.slice(5))) });
    expect((await post({ 'ddc.uri.template': `${target.url}/api/100` })).status).toBe(200);
    expectError(await post({ 'ddc.uri.template': `${target.url}/api/101` }), 413, 'too_large', /limits\.response/);
  });

  test('rate, per client', async () => {
    const { post, sink } = await startShop({ config: { limits: { rate: '2/min' }, trustProxy: ['loopback'] } });
    const as = (address) => post({}, { headers: { 'x-forwarded-for': address } });
    expect([
      (await as('2001:db8::1')).status,
      (await as('2001:db8::2')).status,
      (await as('203.0.113.9')).status,
    ]).toEqual([200, 200, 200]);
    const refused = await as('198.51.100.1, 2001:db8::3');
    expectError(refused, 429, 'rate_limited', /limits\.rate/);
    expect(Number(refused.headers['retry-after'])).toBeGreaterThan(0);
    expect((await sink.get('/healthz', { 'x-forwarded-for': '2001:db8::3' })).status).toBe(200);
  });
});

test('X-Forwarded-For does not get round the rate unless a proxy is trusted', async () => {
  const { post } = await startShop({ config: { limits: { rate: '1/min' } } });
  await post({}, { headers: { 'x-forwarded-for': '203.0.113.1' } });
  expectError(await post({}, { headers: { 'x-forwarded-for': '203.0.113.2' } }), 429, 'rate_limited');
});

test('an upload is held to the body limit, not the field limit', async () => {
  const { sent } = await startShop({ config: { limits: { field: 100 } } });
  expect(await sent(op('set', 'note', { bytes: 'aaa'.repeat(1000), filename: 'a' }))).toBe(
    order(`<note>${'YWFh'.repeat(1000)}</note>`),
  );
});

test('a client that is still sending gets the 413', async () => {
  const { post } = await startShop({ config: { limits: { body: '1KB' } } });
  expectError(await post({ pad: Buffer.alloc(20e6) }), 413, 'too_large');
});

test.each([
  [
    'entities',
    from(
      `<!DOCTYPE a [<!ENTITY e0 "x">${numbered(12, (n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`).join('')}]><a>&e12;</a>`,
    ),
    /Entities.*limits\.field/,
  ],
  [
    'values times template size',
    op('addChild', 'order,valueSeparator=;', 'a;'.repeat(5000), `<a>${'x'.repeat(100_000)}</a>`),
    /limits\.document/,
  ],
  ['placeholders times value size', op('set', 'note', 'x'.repeat(1e6), '${value}'.repeat(1000)), /limits\.document/],
  [
    'values times template nodes',
    op('addChild', 'order,valueSeparator=;', 'a;'.repeat(5000), '<a/>'.repeat(1000)),
    /limits\.nodes/,
  ],
])('expansion is bounded: %s', async (_, fields, message) => {
  expectError(await (await startShop()).post(fields), 413, 'too_large', message);
});

test('operations times nodes is bounded', async () => {
  const { post } = await startShop({ config: { limits: { nodes: 100 } } });
  const operations = Object.assign(
    {},
    ...numbered(30, (index) => op('remove', 'missing', undefined, undefined, `r${index}`)),
  );
  expectError(
    await post({ ...from(`<a>${'<b/>'.repeat(90)}</a>`), ...operations }),
    413,
    'too_large',
    /too many operations/,
  );
});

test('10,000 values go in, in order, and come out again', async () => {
  const { sent } = await startShop();
  const values = numbered(10_000, String);
  const add = op('addPredecessor', 'note,valueSeparator=;', values.join(';'), '<line>${value}</line>');
  expect(await sent(add)).toBe(order(`${values.map((value) => `<line>${value}</line>`).join('')}<note>-</note>`));
  expect(await sent({ ...add, ...op('remove', 'lines') })).toBe(order());
});

describe('an upload is dropped', () => {
  test('when it stalls', async () => {
    const { sink } = await startShop({ config: { limits: { upload: '200ms' } } });
    const { request, answer } = beginPost(sink);
    request.write('--');
    expectError(await answer, 400, 'bad_form', /limits\.upload/);
    await once(request, 'close');
  });

  test('when it trickles', async () => {
    const { sink } = await startShop({ config: { limits: { upload: '300ms' } } });
    const { request, answer } = beginPost(sink);
    const trickle = setInterval(() => request.write('-'), 50);
    expectError(await answer.finally(() => clearInterval(trickle)), 400, 'bad_form', /too slow/);
  });

  test('when it is abandoned, which frees its room for others', async () => {
    const { sink, post, target } = await startShop({ config: { limits: { body: '10KB', buffer: '10KB' } } });
    const { request } = beginPost(sink);
    await new Promise((resolve) => request.write('x'.repeat(10_000), resolve));
    await sink.get('/healthz');
    expectError(await post({}), 503, 'overloaded', /uploads/);
    request.destroy();
    await eventually(() => sink.log.at(-1).reason).toBe('abandoned');
    expect([(await post({})).status, target.requests.length]).toEqual([200, 1]);
  });
});

test.each([
  ['the service', { concurrency: 2 }, 5, 503],
  ['one target, while another goes on', {}, 2, 200],
])('past the bound on %s the answer is 503 with Retry-After', async (_, limits, concurrency, otherStatus) => {
  const other = await startTarget();
  const { post, target } = await startShop({
    config: ({ url }) => ({ limits, targets: { hung: { url, concurrency }, other: { url: other.url } } }),
  });
  const { opened, open } = latch();
  target.reply = () => opened;
  const held = [post({}), post({})];
  await eventually(() => target.requests.length).toBe(2);
  const refused = await post({});
  expectError(refused, 503, 'overloaded');
  expect(refused.headers['retry-after']).toBe('2');
  expect((await post({ 'ddc.uri.target': other.url })).status).toBe(otherStatus);
  open({});
  expect((await Promise.all([...held])).map(({ status }) => status)).toEqual([200, 200]);
  expect((await post({})).status).toBe(200);
});
