import { expect, test } from 'vitest';
import { describeRequest } from '../../shared/io/target/describe-request.ts';
import { inspect } from '../support/project.ts';
import { inTurn, startQueue } from '../support/queue.ts';
import { expectError, startShop } from '../support/sink.ts';
import { startTarget } from '../support/target.ts';

const auth = { type: 'apiKey', query: 'api_key', key: 's3cret/key+1' };
const PAIR = 'api_key=s3cret%2Fkey%2B1';

function startKeyed(form = {}, config = (_) => ({})) {
  return startShop({
    target: { auth, allowUnsigned: true },
    config: (target) => ({ forms: 'forms', ...config(target) }),
    files: { 'forms/note.yaml': { target: 'shop', path: ['notes'], fields: { text: {} }, body: 'json', ...form } },
  }).then((shop) => ({ ...shop, submit: () => shop.sink.post({ text: 'a' }, { path: '/forms/note' }) }));
}

test("the key joins the query, in place of a visitor's own, and is in no header", async () => {
  const { sent, target } = await startKeyed();
  await sent({ 'ddc.uri.target': `${target.url}/api/orders?q=a%20b,c&api%5Fkey=mine&flag` });
  expect(target.last.url).toBe(`/api/orders?q=a%20b,c&flag&${PAIR}`);
  expect(JSON.stringify(target.last.headers)).not.toContain('s3cret');
});

test('headers that repeat the key are passed on without it', async () => {
  const { submit, target } = await startKeyed({ resultHeaders: ['Location', 'Link', 'X-Login'] });
  target.reply = ({ url }) => ({
    status: 201,
    headers: { location: `/api/notes/7?${PAIR}&v=2`, link: `<${url}>; rel=up`, 'x-login': encodeURIComponent(url) },
  });
  expect((await submit()).json.resultHeaderData).toEqual({
    Location: '/api/notes/7?v=2',
    Link: '</api/notes>; rel=up',
    'X-Login': '%2Fapi%2Fnotes%3Fapi_key%3Dhidden',
  });
});

test('a message that repeats the URL shows no key, and nor does the log', async () => {
  const { submit, target, sink } = await startKeyed({ reply: { errors: 'message' } });
  target.reply = ({ url }) => ({ status: 404, body: JSON.stringify({ message: `Cannot POST ${url}` }) });
  expectError(await submit(), 424, 'target_rejected', /Cannot POST \/api\/notes\?api_key=hidden/);
  expect(JSON.stringify(sink.log)).not.toContain('s3cret');
});

test('the key follows a redirect inside its target, once, and none that leads elsewhere', async () => {
  const other = await startTarget();
  const { submit, target } = await startKeyed({}, ({ url }) => ({
    targets: { shop: { url: `${url}/api/`, auth }, other: { url: other.url } },
  }));
  const redirect = (location) => ({ status: 307, headers: { location } });
  target.reply = inTurn(redirect('/api/a'), redirect(`/api/b?${PAIR}`), redirect(`${other.url}/c?${PAIR}`));
  expectError(await submit(), 424, 'target_rejected');
  expect(target.requests.map(({ url }) => url)).toEqual(['notes', 'a', 'b'].map((path) => `/api/${path}?${PAIR}`));
  expect(other.requests).toEqual([]);
});

test('a queued delivery gets the key only as it leaves, so a preview has none either', async () => {
  const { queue, target, sink } = await startQueue('sqlite:queue.db', { auth, allowUnsigned: true });
  await queue('a');
  await expect.poll(() => target.last?.url, { timeout: 20_000 }).toBe(`/api/orders?${PAIR}`);
  const request = { target: sink.config.targets.get('shop'), method: 'post', url: new URL(target.url), headers: {} };
  expect(describeRequest(request)).toBe(`POST ${target.url}/`);
});

test('a key goes into a header or the query, not both', async () => {
  const targets = { shop: { url: 'http://127.0.0.1/', auth: { ...auth, header: 'X-Key' } } };
  expect((await inspect({ 'formsink.yaml': { targets } })).problems.join()).toMatch(/Give header or query, not both/);
});
