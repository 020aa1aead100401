import http from 'node:http';
import https from 'node:https';
import { text } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { Sharing } from '../../shared/io/outbound/sharing.ts';
import { issueCertificates } from '../support/certificates.ts';
import { describeWith } from '../support/programs.ts';
import { startRelay, startWriter, WARM_UP } from '../support/sharing.ts';
import { listenOn } from '../support/target.ts';

/** A target whose `onHead` deals with a request that asks for a 100. `take` reads its body, and applies it. */
async function startAsked(tls?) {
  const target = { applied: [], asked: 0, sockets: new Set(), onHead: undefined };
  const take = async (request, response) => {
    const note = await text(request).catch(() => undefined);
    if (note === undefined) return;
    target.applied.push(note);
    response.end();
  };
  const server = (tls ? https.createServer(tls, take) : http.createServer(take))
    .on('connection', (socket) => target.sockets.add(socket))
    .on('checkContinue', (request, response) => {
      target.asked += 1;
      if (target.onHead) return target.onHead(request, response, () => take(request, response));
      response.writeContinue();
      take(request, response);
    });
  return Object.assign(target, { url: `${tls ? 'https' : 'http'}://127.0.0.1:${await listenOn(server)}` });
}

describe('writes in a row', () => {
  test('share a connection once the target has answered 100, and the first twenty ask nothing', async () => {
    const target = await startAsked();
    const { many } = await startWriter(target.url);
    await many(WARM_UP - 1);
    expect([target.asked, target.sockets.size]).toEqual([0, WARM_UP - 1]);
    await many(11);
    expect([target.applied.length, target.sockets.size]).toEqual([WARM_UP + 10, WARM_UP + 1]);
  });

  test('never do with keepAlive: false', async () => {
    const target = await startAsked();
    await (await startWriter(target.url, { keepAlive: false })).many(WARM_UP + 3);
    expect([target.asked, target.sockets.size]).toEqual([0, WARM_UP + 3]);
  });

  test.each([
    ['post', 1],
    ['put', 1],
    ['post', 16],
  ])('lose and double no %s when kept connections close under them, from %i visitors', async (method, visitors) => {
    const target = await startAsked();
    const relay = await startRelay(target.url, { dropsEvery: 2 });
    const { many } = await startWriter(relay.url, { method });
    const notes = [...(await many(WARM_UP)), ...(await many(10, visitors))];
    expect([target.applied.sort(), relay.dropped > 2]).toEqual([notes.sort(), true]);
  });

  test('are not sent again after a break that follows the 100, and then stop sharing', async () => {
    const target = await startAsked();
    const { many, post } = await startWriter(target.url);
    await many(WARM_UP + 1);
    target.onHead = async (request, response) => {
      response.writeContinue();
      target.applied.push(await text(request));
      request.socket.destroy();
    };
    expect(await post('once')).toMatchObject({
      code: 'target_unreachable',
      message: expect.stringMatching(/may have received/),
    });
    await many(3);
    expect(target.applied.filter((note) => note === 'once')).toHaveLength(1);
  });

  test.each([
    ['ignores the header', (_request, _response, take) => take()],
    ['answers 417', (_request, response) => response.writeHead(417).end()],
    ['has a firewall that answers 403', (_request, response) => response.writeHead(403).end('No')],
  ])('all arrive once at a target that %s, which is asked only once', async (_, onHead) => {
    const target = Object.assign(await startAsked(), { onHead });
    const notes = await (await startWriter(target.url)).many(WARM_UP + 5);
    expect([target.applied.sort(), target.asked]).toEqual([notes, 1]);
  });

  test('all arrive once at a target that starts to refuse the header', async () => {
    const target = await startAsked();
    const { many } = await startWriter(target.url);
    const notes = await many(WARM_UP + 2);
    target.onHead = (_request, response) => response.writeHead(417).end();
    notes.push(...(await many(5)));
    expect(target.applied.sort()).toEqual(notes.sort());
  });

  test('give their body to a target that replies before it reads', async () => {
    const target = await startAsked();
    target.onHead = (_request, response, take) => {
      response.writeHead(202).flushHeaders();
      take();
    };
    const notes = await (await startWriter(target.url)).many(WARM_UP + 2);
    expect([target.applied.sort(), target.asked]).toEqual([notes, 1]);
  });

  test('are not sent again to a handler that may have acted on the head alone', async () => {
    const target = await startAsked();
    const { many, post } = await startWriter(target.url);
    await many(WARM_UP - 1);
    target.onHead = (request) => request.socket.destroy();
    expect((await post()).message).toMatch(/may have received/);
    await many(3);
    expect([target.asked, target.applied.length]).toEqual([1, WARM_UP + 2]);
  });
});

describeWith('openssl', 'writes over TLS', (openssl) => {
  test('share a connection, and get a new one when the target has closed it', async () => {
    const { ca, server } = issueCertificates(openssl);
    const target = await startAsked(server);
    const { many } = await startWriter(target.url, { tls: { ca } });
    const notes = await many(WARM_UP + 10);
    expect(target.sockets.size).toBe(WARM_UP + 1);
    target.onHead = (request) => request.socket.destroy();
    notes.push(...(await many(4)));
    expect(target.applied.sort()).toEqual(notes.sort());
  });
});

describe('which writes share', () => {
  const write = (method, path, body = Buffer.from('x')) => ({
    method,
    url: new URL(path, 'https://api.example.org'),
    body,
  });
  const proven = (request) => {
    const clock = { now: 1 };
    const sharing = new Sharing(() => clock.now);
    for (let count = 0; count < WARM_UP; count += 1)
      sharing.end(request, sharing.begin(request), count < 20 ? undefined : 'continue');
    return { sharing, clock };
  };

  test("a 100 speaks for a POST's URL, and for a PUT's host, and one probe runs at a time", () => {
    const posts = proven(write('post', '/a')).sharing;
    expect(
      [write('post', '/a'), write('post', '/a?approve'), write('post', '/b')].map((each) => posts.begin(each)),
    ).toEqual(['shared', 'probe', 'own']);
    expect(proven(write('put', '/a')).sharing.begin(write('put', '/b'))).toBe('shared');
  });

  test('none without a body, and none after a quiet time', () => {
    const { sharing, clock } = proven(write('post', '/a'));
    expect(sharing.begin(write('post', '/a', Buffer.alloc(0)))).toBe('own');
    clock.now += 5000;
    expect(sharing.begin(write('post', '/a'))).toBe('own');
  });

  test('after a break, none for a minute', () => {
    const request = write('post', '/a');
    const { sharing, clock } = proven(request);
    sharing.noteBreak();
    const ways = Array.from({ length: 20 }, () => {
      clock.now += 3000;
      const way = sharing.begin(request);
      sharing.end(request, way, undefined);
      return way;
    });
    expect(ways).toEqual([...Array(19).fill('own'), 'probe']);
  });
});
