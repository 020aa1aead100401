import express from 'express';
import { expect, test } from 'vitest';
import { BROWSER, pairs } from '../support/client.ts';
import { expectError, op, startShop } from '../support/sink.ts';

const URLENCODED = { 'content-type': 'application/x-www-form-urlencoded' };
const mountedAfter = (...middleware) =>
  startShop({
    wrap: (app) =>
      express()
        .use('/sink', ...middleware, app)
        .get('/sink/own', (_request, response) => response.send('host')),
  });

test('under a path, its pages find their styles and the host keeps its own routes', async () => {
  const { post, sink } = await mountedAfter();
  const { text } = await post({}, { path: '/sink/ddc', headers: BROWSER });
  const styles = new URL(/stylesheet" href="([^"]+)"/.exec(text)[1], `${sink.url}/sink/ddc`);
  expect((await sink.get(styles.pathname)).headers['content-type']).toMatch(/text\/css/);
  expect((await sink.get('/sink/own')).text).toBe('host');
});

test("a host's body parser does no harm to UTF-8, and is named where it would", async () => {
  const { sink, form, target } = await mountedAfter(express.urlencoded());
  const post = (fields) => sink.raw(new URLSearchParams(pairs(form(fields))).toString(), URLENCODED, '/sink/ddc');
  await post(op('addChild', 'note', ['ż', 'b']));
  expect(target.last.body).toContain('<note>-żb</note>');
  expectError(await post({ _charset_: 'windows-1251' }), 500, 'internal_error', /before any body parser/);
});
