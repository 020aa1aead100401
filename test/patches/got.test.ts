import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import http from 'node:http';
import { text } from 'node:stream/consumers';
import got from 'got';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { empty, untimed, withFewNativeOptions } from '../../shared/io/outbound/got-patch.ts';

const server = http.createServer(async (request, response) => {
  response.end(`${request.method} ${request.headers['x-test']} ${await text(request)}`);
});
beforeAll(() => once(server.listen(0, '127.0.0.1'), 'listening'));
afterAll(() => server.close());

async function send(patch, prepare = untimed) {
  let nativeOptions = {};
  let request = {};
  const client = got.extend({ handlers: [(options, next) => next(patch(options))] });
  const stream = client(`http://127.0.0.1:${server.address().port}/`, {
    isStream: true,
    method: 'put',
    headers: { 'x-test': 'header' },
    body: 'body',
    request: (url, options) => {
      nativeOptions = options;
      request = prepare(http.request(url, { method: options.method, headers: options.headers, agent: false }));
      return request;
    },
  });
  return { reply: await text(stream), nativeOptions, timings: request.timings, stream, request };
}

describe('the patch holds', () => {
  test('a request and its reply arrive whole', async () => {
    expect((await send(withFewNativeOptions)).reply).toBe('PUT header body');
  });

  test('got makes no native options but the method and the headers', async () => {
    expect(Object.keys((await send(withFewNativeOptions)).nativeOptions)).toEqual(['method', 'headers']);
  });

  test('got times nothing', async () => {
    expect((await send(withFewNativeOptions)).timings).toEqual({});
  });

  test('an emptied stream refers to neither its request nor its reply, and a late error is harmless', async () => {
    const { stream, request } = await send(withFewNativeOptions);
    const held = () => Object.values(stream).filter((value) => value === request || value === request.res);
    expect(held()).not.toEqual([]);
    empty(stream, got.defaults.options);
    expect(held()).toEqual([]);
    const reported = new Promise((resolve) => stream.once('error', resolve));
    request.emit('error', new Error('Late'));
    expect((await reported).message).toBe('Late');
  });
});

describe('the patch is still needed: got alone', () => {
  test('makes dozens of native options', async () => {
    const { nativeOptions } = await send((options) => options);
    expect(Object.keys(nativeOptions).length).toBeGreaterThan(24);
  });

  test('times each phase', async () => {
    const { timings } = await send(withFewNativeOptions, (request) => request);
    expect(timings.phases.total).toEqual(expect.any(Number));
  });

  test.runIf(process.versions.node.startsWith('24.'))('outlasts minor collections, as any writable stream', () => {
    const script = `
      const { Writable } = require('node:stream');
      gc();
      const before = process.memoryUsage().heapUsed;
      for (let count = 0; count < 100; count += 1) new Writable().load = new Array(2000).fill(0);
      gc({ type: 'minor' });
      gc({ type: 'minor' });
      console.log(process.memoryUsage().heapUsed - before);`;
    expect(Number(execFileSync(process.execPath, ['--expose-gc', '--eval', script]))).toBeGreaterThan(1_000_000);
  });
});
