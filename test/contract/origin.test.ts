import { expect, test } from 'vitest';
import { call } from '../support/client.ts';
import { expectError, op, startShop } from '../support/sink.ts';

const LISTED = 'https://www.example.org';

test.each([
  [{}, 200],
  [{ origin: LISTED, 'sec-fetch-site': 'cross-site' }, 200],
  [{ origin: 'http://forms.example', host: 'forms.example' }, 200],
  [{ origin: 'https://forms.example', host: 'forms.example' }, 200],
  [{ origin: 'null', 'sec-fetch-site': 'same-origin' }, 200],
  [{ origin: 'https://forms.example', 'x-forwarded-host': 'forms.example' }, 200],
  [{ origin: 'http://forms.example', host: 'forms.example', 'x-forwarded-proto': 'https' }, 403],
  [{ origin: 'http://forms.example:81', host: 'forms.example' }, 403],
  [{ origin: 'http://www.example.org' }, 403],
  [{ origin: `${LISTED}.other.example` }, 403],
  [{ origin: 'null' }, 403],
  [{ 'sec-fetch-site': 'cross-site' }, 403],
  [{ 'sec-fetch-site': 'same-site' }, 403],
])('a post with %j gets %i', async (headers, status) => {
  const { post, target } = await startShop({ config: { trustProxy: true } });
  const answer = await post({}, { headers, path: '/ddc?resultSessionAttribute=r' });
  expect(answer.status).toBe(status);
  if (status === 200) return;
  const named = headers.origin?.startsWith('http');
  expectError(answer, 403, 'origin_not_allowed', named ? `"${headers.origin}"` : /names no origin/);
  expect([target.requests, answer.cookie]).toEqual([[], undefined]);
});

test('CORS is answered for listed sites alone, on errors too', async () => {
  const { sink, post } = await startShop();
  const allowed = {
    'access-control-allow-origin': LISTED,
    'access-control-allow-credentials': 'true',
    vary: expect.stringContaining('Origin'),
  };
  const preflight = (origin) =>
    call(`${sink.url}/ddc`, {
      method: 'OPTIONS',
      headers: { origin, 'access-control-request-headers': 'idempotency-key' },
    });
  expect((await preflight(LISTED)).headers).toMatchObject({
    ...allowed,
    'access-control-allow-headers': 'idempotency-key',
  });
  expect((await sink.get('/state', { origin: LISTED })).headers).toMatchObject(allowed);
  expect((await post({ 'ddc.method': '?' }, { headers: { origin: LISTED } })).headers).toMatchObject(allowed);
  for (const { headers } of [
    await preflight('https://other.example'),
    await sink.get('/state', { origin: 'https://other.example' }),
  ]) {
    expect(headers).not.toHaveProperty('access-control-allow-origin');
  }
});

test('the log has one line a submission, with no value, query or credential', async () => {
  const { post, sink, target } = await startShop({
    target: { auth: { type: 'bearer', token: 'PRIVATE' }, allowUnsigned: true },
  });
  const fields = { 'ddc.uri.target': `${target.url}/api/PRIVATE?q=PRIVATE`, ...op('set', 'note', 'PRIVATE') };
  const first = await post(fields, { path: '/ddc?PRIVATE', headers: { cookie: 'a=PRIVATE' } });
  await post({ 'ddc.method': 'PRIVATE' }, { headers: { 'x-request-id': 'from-the-proxy' } });
  target.reply = ({ socket }) => void socket.destroy();
  await post(fields);
  expect(sink.log).toMatchObject([
    {
      msg: 'submission',
      requestId: first.headers['x-request-id'],
      target: 'shop',
      method: 'post',
      status: 'success',
      httpStatusCode: 200,
    },
    { requestId: 'from-the-proxy', code: 'bad_parameter' },
    { code: 'target_unreachable', reason: 'ECONNRESET' },
  ]);
  expect(JSON.stringify(sink.log)).not.toContain('PRIVATE');
});
