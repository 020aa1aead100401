import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { eventually } from '../support/cli.ts';
import { BROWSER } from '../support/client.ts';
import { problemsOf, startForm } from '../support/forms.ts';
import { items, startList, XML_ITEMS } from '../support/lists.ts';
import { expectError } from '../support/sink.ts';
import { latch } from '../support/target.ts';

const LINKED = [
  ...XML_ITEMS,
  'ItemAttribute.link=text()',
  'AssociatedItemAttribute.name={$link}/d/@name',
  'AssociatedItemAttribute.next={$link}/d/@next',
];
const serving =
  (...links) =>
  ({ url }) => ({ body: url.endsWith('/items') ? items(...links) : `<d name="${url}" next="more"/>` });

afterEach(() => vi.useRealTimers());

describe('associated documents', () => {
  test('are found relative to their source, and fetched once each', async () => {
    const { get, target, paths } = await startList([...LINKED, 'AssociatedItemAttribute.deep={$next}/d/@name']);
    target.reply = (request) =>
      request.url === '/api/items'
        ? { status: 302, headers: { location: 'v2/items' } }
        : serving('d/1', ' /api/v2/d/1#x', '')(request);
    const [first, second, third] = (await get()).json.items;
    expect([first.name, second.name, first.deep, third.name]).toEqual([
      '/api/v2/d/1',
      '/api/v2/d/1',
      '/api/v2/d/more',
      null,
    ]);
    expect(paths().slice(2)).toEqual(['/api/v2/d/1', '/api/v2/d/more']);
  });

  test('are fetched for the page alone, unless sorting needs them', async () => {
    const { column, target } = await startList(LINKED);
    target.reply = serving('c', 'a', 'b');
    expect([await column('name', '?pageSize=1&sortCriteria=id'), target.requests.length]).toEqual([['/api/c'], 2]);
    expect([await column('name', '?pageSize=1&sortCriteria=name'), target.requests.length]).toEqual([['/api/a'], 6]);
  });

  test('are fetched eight at a time, and no more than the limit', async () => {
    const { get, target } = await startList(LINKED, { config: () => ({ limits: { links: 30 } }) });
    const serve = serving(...Array.from({ length: 31 }, (_, index) => index));
    const calls = { now: 0, most: 0 };
    target.reply = async (request) => {
      calls.most = Math.max(calls.most, ++calls.now);
      await sleep(20);
      calls.now -= 1;
      return serve(request);
    };
    expect((await get()).json.warnings[0]).toMatch(/limits\.links/);
    expect([calls.most > 1 && calls.most <= 8, target.requests.length]).toEqual([true, 31]);
  });

  test.each([
    [[], ['/api/ok', null, null, null, null]],
    [['crm'], ['/api/ok', null, null, '/crm/1', null]],
  ])('that fail or lead elsewhere give warnings, with follow: %j', async (follow, expected) => {
    const config = ({ url }) => ({
      targets: { shop: { url: `${url}/api/` }, crm: { url: `${url}/crm/`, headers: { a: 'b' } } },
    });
    const { get, target, paths } = await startList(LINKED, { config, list: { follow, public: true } });
    target.reply = (request) =>
      request.url === '/api/gone' ? { status: 404 } : serving('ok', 'gone', '/outside', '/crm/1', 'file:///x')(request);
    const { status, json } = await get();
    expect([status, json.items.map(({ name }) => name)]).toEqual([200, expected]);
    expect(json.warnings.join(' ')).toMatch(/status 404/);
    expect(paths()).not.toContain('/outside');
  });

  test('of a public list do not lead into the target of a protected page', async () => {
    const config = ({ url }) => ({
      targets: { shop: { url: `${url}/api/` }, crm: { url: `${url}/crm/` } },
      identity: { jwks: `${url}/api/jwks`, issuer: url, audience: 'formsink' },
      data: { people: { source: `${url}/crm/people`, profile: 'ibm.portal.atom', access: 'signedIn' } },
    });
    const { get, target, paths } = await startList(LINKED, { config });
    target.reply = serving('/crm/people/1');
    expect([(await get()).json.items[0].name, paths()]).toEqual([null, ['/api/items']]);
  });
});

describe('the cache', () => {
  const cached = async (options) => {
    const shop = await startList(XML_ITEMS, { list: { cache: '30s' }, ...options });
    shop.target.reply = ({ headers }) =>
      headers['if-none-match'] === '"1"' ? { status: 304 } : { headers: { etag: '"1"' }, body: items('') };
    return { ...shop, reads: () => shop.target.requests.filter(({ method }) => method === 'GET').length };
  };

  test('is off unless asked for', async () => {
    const { get, reads } = await cached({ list: {} });
    await get();
    await get();
    expect(reads()).toBe(2);
  });

  test('serves many from one read, and revalidates by ETag', async () => {
    const { column, reads, target } = await cached();
    await Promise.all([column('id'), column('id'), column('id', '?pageSize=1')]);
    expect(reads()).toBe(1);
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 31_000 });
    expect([await column('id'), await column('id'), reads(), target.last.headers['if-none-match']]).toEqual([
      ['1'],
      ['1'],
      2,
      '"1"',
    ]);
  });

  test('is dropped by a submission, even one that overlaps the read', async () => {
    const { get, post, reads, target } = await cached();
    const { opened, open } = latch();
    target.reply = ({ method }) => (method === 'GET' ? opened : {});
    const slow = get();
    await eventually(reads).toBe(1);
    await post({});
    open({ body: items() });
    await slow;
    await get();
    await get();
    expect(reads()).toBe(2);
    await post({});
    await get();
    expect(reads()).toBe(3);
  });

  test('is kept apart for visitors whose credentials are forwarded', async () => {
    const { get, target } = await cached({ target: { forward: { cookies: ['user'] } } });
    target.reply = ({ headers }) => ({ body: `<items><item id="${headers.cookie}"/></items>` });
    const seenBy = async (cookie) => (await get('', { cookie })).json.items[0].id;
    expect([await seenBy('user=a'), await seenBy('user=b'), await seenBy('x=1'), await seenBy('user=a; x=1')]).toEqual([
      'user=a',
      'user=b',
      'undefined',
      'user=a',
    ]);
    expect(target.requests).toHaveLength(3);
  });

  test('keeps no failure, and nothing beyond its size', async () => {
    const { get, reads, target } = await cached({ config: () => ({ limits: { cache: '4KB' } }) });
    for (const reply of [{ status: 500 }, { body: items('x'.repeat(5000)) }]) {
      target.reply = reply;
      await get();
      await get();
    }
    expect(reads()).toBe(4);
  });
});

describe("a choice's options from a list", () => {
  const start = async (profile = 'ibm.portal.atom') => {
    const fields = {
      note: {},
      size: {
        options: { list: 'sizes', label: 'title', tooltip: 'summary', sortCriteria: 'title', parameters: { shop: 7 } },
      },
    };
    const config = ({ url }) => ({
      lists: {
        sizes: {
          source: `${url}/api/{shop}/sizes`,
          profile,
          public: false,
          parameters: { shop: {} },
        },
      },
    });
    const files = { 'profiles/escaping.properties': 'escaping.Extends=ibm.portal.atom\nescaping.Escape=xml' };
    const shop = await startForm({ fields }, { config, files, target: { auth: { type: 'bearer', token: 't' } } });
    const entries =
      '<entry><id>s</id><title>Small</title></entry><entry><id>l</id><title>&lt;Large</title><summary>Fits two</summary></entry>';
    shop.target.reply = { body: `<feed xmlns="http://www.w3.org/2005/Atom">${entries}</feed>` };
    return shop;
  };

  test('are shown with their tooltips, and the choice is checked against them', async () => {
    const { sink, submit, received, target } = await start();
    expect((await sink.get('/forms/order')).text).toMatch(/value="l".*&lt;Large <small>Fits two.*value="s"/s);
    expect(target.last.url).toBe('/api/7/sizes');
    expect(problemsOf(await submit({ size: 'xl' }))).toEqual(['size: choice']);
    await submit({ size: 'l' });
    expect(received()).toEqual(['size=l']);
    expectError(await sink.get('/lists/sizes?shop=7'), 404, 'not_found');
  });

  test("are escaped once, whatever the profile's Escape", async () => {
    const { sink, submit, target } = await start('escaping');
    const entry = '<entry><id>a&amp;b</id><title>R&amp;D</title></entry>';
    target.reply = { body: `<feed xmlns="http://www.w3.org/2005/Atom">${entry}</feed>` };
    expect((await sink.get('/forms/order')).text).toMatch(/value="a&amp;b".*R&amp;D/s);
    expect((await submit({ size: 'a&b' })).status).toBe(200);
    expect(target.last.body).toContain('a&amp;b');
  });

  test('that cannot be read fail the post, and the form comes back whole', async () => {
    const { submit, target } = await start();
    target.reply = { status: 500 };
    const { status, text } = await submit({ note: 'typed', size: 'l' }, { headers: BROWSER });
    expect([status, text, target.requests.length]).toEqual([
      502,
      expect.stringMatching(/value="typed".*value="l" checked/s),
      1,
    ]);
  });
});
