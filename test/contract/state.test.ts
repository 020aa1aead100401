import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { BROWSER } from '../support/client.ts';
import { orderProject, SECRET, writeFolder } from '../support/project.ts';
import { expectError, startShop, startSink } from '../support/sink.ts';

const change = (action, name, value?, condition = 'always') => ({
  [`ddc.state.operation.${action}${name}`]: `action=${action},renderParameterName=${name},condition=${condition}`,
  [`ddc.state.value.${action}${name}`]: value,
});
const stateOf = async (sink, cookie) => (await sink.get('/state', { cookie })).json;
const EMPTY = { renderParameters: {}, sessionAttributes: {} };

describe('render state', () => {
  test('is set, added to and removed, by condition', async () => {
    const { post, sink, target } = await startShop();
    const first = await post({
      ...change('set', 'a', ['1', '2']),
      ...change('add', 'b', 'x', 'SUCCESS'),
      ...change('set', 'c', 'no', 'error'),
      ...change('set', 'd'),
    });
    expect((await stateOf(sink, first.cookie)).renderParameters).toEqual({ a: ['1', '2'], b: ['x'] });
    target.reply = { status: 500 };
    const second = await post(
      { ...change('remove', 'a'), ...change('add', 'b', 'y', 'error'), ...change('set', 'c', 'no', 'success') },
      { headers: { cookie: first.cookie } },
    );
    expect((await stateOf(sink, second.cookie)).renderParameters).toEqual({ b: ['x', 'y'] });
  });

  test('changes on an error that came before sending', async () => {
    const { post, sink } = await startShop();
    const { cookie } = await post({ 'ddc.method': 'nonsense', ...change('set', 'failed', 'yes', 'error') });
    expect((await stateOf(sink, cookie)).renderParameters).toEqual({ failed: ['yes'] });
  });

  test('keeps the result under the names in the action URL', async () => {
    const { post, sink } = await startShop();
    const { cookie, text } = await post({}, { path: '/ddc?resultSessionAttribute=s&resultRenderParameter=r' });
    expect(await stateOf(sink, cookie)).toEqual({ renderParameters: { r: [text] }, sessionAttributes: { s: text } });
  });

  test('writes a cookie only on a change, and opens the store only for large state', async () => {
    const { post, folder } = await startShop();
    expect((await post({})).cookie).toBeUndefined();
    const { cookie } = await post(change('set', 'a', '1'));
    expect((await post(change('set', 'a', '1'), { headers: { cookie } })).cookie).toBeUndefined();
    expect(existsSync(join(folder, '.formsink'))).toBe(false);
  });

  test.each([1900, 2100, 300_000])(
    'of %i characters is kept behind a small cookie, across a restart',
    async (length) => {
      const { post, folder } = await startShop();
      const value = 'x'.repeat(length);
      const { cookie, headers } = await post(change('set', 'a', value));
      expect(headers['set-cookie'][0].length).toBeLessThan(3200);
      expect((await stateOf(await startSink(folder), cookie)).renderParameters).toEqual({ a: [value] });
    },
  );

  test('is encrypted in the store', async () => {
    const { post, folder } = await startShop();
    await post(change('set', 'a', 'private'.repeat(1000)));
    expect(readFileSync(join(folder, '.formsink/store.db-wal'), 'latin1')).not.toContain('private');
  });

  test.each([
    [{ limits: { state: '1KB' } }, /limits\.state/],
    [{ store: 'sqlite:formsink.yaml/impossible' }, /store is not available/],
  ])('that cannot be kept leaves the outcome standing, with a warning: %j', async (config, warning) => {
    const { post } = await startShop({ config });
    expect((await post(change('set', 'a', 'x'.repeat(5000)))).json).toMatchObject({
      status: 'success',
      warnings: [expect.stringMatching(warning)],
    });
  });

  test('is empty for a damaged cookie', async () => {
    const { post, sink } = await startShop();
    const { cookie } = await post(change('set', 'a', '1'));
    for (const damaged of [
      cookie.slice(0, -20),
      cookie.replace('Fe26.2', 'Fe26.1'),
      'formsink=%zz',
      'formsink=*******~2',
    ]) {
      expect(await stateOf(sink, damaged)).toEqual(EMPTY);
    }
  });

  test('survives rotation of the secret, until the old one is dropped', async () => {
    const { post } = await startShop();
    const { cookie } = await post(change('set', 'a', '1'));
    const under = async (secret) =>
      stateOf(await startSink(writeFolder(orderProject('http://127.0.0.1:1', { secret }))), cookie);
    expect((await under(['a newer secret for the tests', SECRET])).renderParameters).toEqual({ a: ['1'] });
    expect(await under(['a newer secret for the tests'])).toEqual(EMPTY);
  });

  test('is sealed with a private secret that is generated once', async () => {
    const { post, folder } = await startShop({ config: { secret: undefined } });
    const { cookie } = await post(change('set', 'a', '1'));
    expect((await stateOf(await startSink(folder), cookie)).renderParameters).toEqual({ a: ['1'] });
    expect(statSync(join(folder, '.formsink/secret')).mode & 0o077).toBe(0);
  });
});

test.each([
  [{}, {}, /^formsink=[^;]+; Max-Age=86400; Path=\/; HttpOnly; SameSite=Lax$/],
  [{}, { 'x-forwarded-proto': 'https' }, /HttpOnly; SameSite=Lax$/],
  [{ trustProxy: 1 }, { 'x-forwarded-proto': 'https' }, /HttpOnly; Secure; SameSite=Lax$/],
  [
    { cookie: { name: 's', sameSite: 'none', partitioned: true, maxAge: '1h' } },
    {},
    /^s=.*Max-Age=3600.*Secure; Partitioned; SameSite=None$/,
  ],
])('cookie flags under %j and %j', async (config, headers, expected) => {
  const { post } = await startShop({ config });
  expect((await post(change('set', 'a', '1'), { headers })).headers['set-cookie'][0]).toMatch(expected);
});

describe('a browser', () => {
  const PAGE = 'https://www.example.org/page?a=1';
  const KEEP = '/ddc?resultSessionAttribute=r';
  test.each([
    ['follows ddc.uri.redirect', 200, '/dziękuję?a=1#b', '/ddc', PAGE, 303, '/dzi%C4%99kuj%C4%99?a=1#b'],
    ['follows it to a listed site', 200, PAGE, '/ddc', undefined, 303, PAGE],
    ['goes back when the result is kept', 200, undefined, KEEP, PAGE, 303, PAGE],
    ['goes on with an error that is kept', 500, '/next', KEEP, PAGE, 303, '/next'],
    ['gets a page for an error that is not kept', 500, '/next', '/ddc', PAGE, 502, undefined],
    ['gets a page when nothing says where to go', 200, undefined, '/ddc', PAGE, 200, undefined],
    ['is not sent back to a foreign site', 200, undefined, KEEP, 'https://other.example/', 200, undefined],
  ])('%s', async (_, targetStatus, redirect, path, referer, status, location) => {
    const { post, target } = await startShop();
    target.reply = { status: targetStatus };
    const answer = await post(
      { 'ddc.uri.redirect': redirect },
      { path, headers: { ...BROWSER, ...(referer && { referer }) } },
    );
    expect([answer.status, answer.headers.location]).toEqual([status, location]);
    if (location === undefined) expect(answer.text).toMatch(/^<!doctype html>/);
  });

  test('is the only caller that is redirected', async () => {
    const { post } = await startShop();
    for (const accept of ['*/*', 'application/json, text/html;q=0.5']) {
      expect((await post({ 'ddc.uri.redirect': '/next' }, { headers: { accept } })).json.status).toBe('success');
    }
  });

  test('sees text as text, under a strict CSP', async () => {
    const { post } = await startShop();
    const { text, headers } = await post({ 'ddc.method': '<script>' }, { headers: BROWSER });
    expect(text).toContain('&lt;script&gt;');
    expect(headers['content-security-policy']).toMatch(
      /^default-src 'none';(?!.*unsafe).*frame-ancestors 'self' https:\/\/www\.example\.org$/,
    );
  });

  test.each([
    '//other.example',
    '/\\other.example',
    '/.//other.example',
    '/\t/other.example',
    'https://other.example',
    'https://www.example.org@other.example',
    'https://www.example.org.other.example',
    'javascript:alert(1)',
    'blob:https://www.example.org/1',
  ])('is never redirected to %j', async (uri) => {
    const { post, target } = await startShop();
    expectError(await post({ 'ddc.uri.redirect': uri }), 403, 'uri_not_allowed', /ddc\.uri\.redirect/);
    expect(target.requests).toEqual([]);
  });
});
