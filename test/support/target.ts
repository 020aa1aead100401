import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

/** Listens on loopback until the test ends, and returns the port. */
export async function listenOn(server, port = 0) {
  const sockets = new Set();
  server.on('connection', (socket) => sockets.add(socket));
  await once(server.listen(port, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return server.address().port;
}

/**
 * A server that records what it gets. `reply` is { status, headers, body }, or a function of the recorded request
 * and the response. If that returns nothing, it has dealt with the response itself.
 */
export async function startTarget({ tls, port } = {}) {
  const target = {
    requests: [],
    reply: {},
    url: '',
    get last() {
      return this.requests.at(-1);
    },
  };
  const handle = async (request, response) => {
    const bytes = await buffer(request).catch(() => undefined);
    if (bytes === undefined) return;
    const { method, url, headers, socket } = request;
    const seen = { method, url, headers, socket, bytes, body: bytes.toString() };
    target.requests.push(seen);
    const reply = typeof target.reply === 'function' ? await target.reply(seen, response) : target.reply;
    if (reply) response.writeHead(reply.status ?? 200, reply.headers).end(reply.body);
  };
  const server = tls ? https.createServer(tls, handle) : http.createServer(handle);
  target.url = `${tls ? 'https' : 'http'}://127.0.0.1:${await listenOn(server, port)}`;
  return target;
}

/** A promise, and the function that settles it. */
export function latch() {
  let open = () => {};
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  return { opened, open };
}
