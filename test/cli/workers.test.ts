import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { expect, test } from 'vitest';
import { eventually, formsink, startCommand } from '../support/cli.ts';
import { call } from '../support/client.ts';
import { orderProject, writeFolder } from '../support/project.ts';
import { latch, startTarget } from '../support/target.ts';

const TOKEN = 'a-token-for-tests';
const SETTINGS = { admin: { port: 0, token: TOKEN }, shutdown: { pause: 0 } };
const childrenOf = (pid) => readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean);

// It waits for no answer: Node's primary never answers a connection that it takes just as the last worker closes.
function isRefused(url) {
  return new Promise((resolve) => {
    const socket = connect(Number(new URL(url).port), '127.0.0.1');
    socket.on('error', () => resolve(true));
    socket.on('connect', () => {
      socket.destroy();
      resolve(false);
    });
  });
}

async function start(config = {}, settings = {}) {
  const target = await startTarget();
  const folder = writeFolder(orderProject(target.url, { ...SETTINGS, ...config }, settings));
  const server = await startCommand(folder, ['serve', '--port', '0', '--workers', '2']);
  const post = () => server.post({ 'ddc.method': 'post', 'ddc.uri.target': `${target.url}/api/orders` });
  const burst = async (count) =>
    (await Promise.all(Array.from({ length: count }, post))).map(({ status }) => status).sort();
  return { target, folder, server, post, burst };
}

test('workers share one rate limit and one set of metrics', async () => {
  const { server, burst } = await start({ limits: { rate: '7/h' } });
  expect(await burst(10)).toEqual([...Array(7).fill(200), 429, 429, 429]);
  const metrics = async () =>
    (await call(`${server.admin}/metrics`, { headers: { authorization: `Bearer ${TOKEN}` } })).text;
  await eventually(metrics).toMatch(/submissions_total\{.*code="success".* 7\n/);
  expect(server.output.match(/"listening"/g)).toHaveLength(1);
});

test("together they keep to a target's concurrency", async () => {
  const { target, post } = await start({}, { concurrency: 4 });
  const { opened, open } = latch();
  target.reply = () => opened;
  const statuses = [];
  const posts = Array.from({ length: 12 }, () => post().then(({ status }) => statuses.push(status)));
  await eventually(() => statuses.length + target.requests.length).toBe(12);
  expect(target.requests.length).toBeLessThanOrEqual(4);
  open({});
  await Promise.all(posts);
  expect(new Set(statuses)).toEqual(new Set([200, 503]));
});

test('what any of them queues is delivered once', async () => {
  const { target, burst } = await start({}, { delivery: 'queued' });
  expect(await burst(10)).toEqual(Array(10).fill(202));
  await eventually(() => new Set(target.requests.map(({ headers }) => headers['idempotency-key'])).size).toBe(10);
  expect(target.requests).toHaveLength(10);
});

test('SIGTERM fails readiness on all, which go on serving during the pause', async () => {
  const { server, burst } = await start({ shutdown: { pause: '2m' } });
  server.child.kill('SIGTERM');
  await eventually(async () =>
    (await Promise.all([1, 2, 3, 4].map(() => server.get('/readyz')))).map(({ status }) => status),
  ).toEqual(Array(4).fill(503));
  expect(await burst(4)).toEqual(Array(4).fill(200));
});

test('after the pause the port closes, and their posts finish', async () => {
  const { server, target, burst } = await start({}, { timeout: '2m' });
  const { opened, open } = latch();
  target.reply = () => opened;
  const posts = burst(4);
  await eventually(() => target.requests).toHaveLength(4);
  server.child.kill('SIGTERM');
  await eventually(() => isRefused(server.url)).toBe(true);
  open({});
  expect([await posts, await server.exited]).toEqual([Array(4).fill(200), [0, null]]);
});

test.runIf(process.platform === 'linux')('a worker that dies is replaced', async () => {
  const { server, burst } = await start();
  const [first] = childrenOf(server.child.pid);
  process.kill(Number(first), 'SIGKILL');
  await eventually(() => childrenOf(server.child.pid).filter((pid) => pid !== first)).toHaveLength(2);
  expect(await burst(6)).toEqual(Array(6).fill(200));
});

test('a port in use, or --watch, ends the command', async () => {
  const target = await startTarget();
  const folder = writeFolder(orderProject(target.url, SETTINGS));
  expect(await formsink(folder, 'serve', '--workers', '2', '--port', new URL(target.url).port)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('is in use'),
  });
  expect((await formsink(folder, 'serve', '--workers', '2', '--watch')).code).toBe(2);
});
