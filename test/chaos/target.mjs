import { once } from 'node:events';
import http from 'node:http';
import { text } from 'node:stream/consumers';

export const FAULTS = ['down', 'refuses', 'resets', 'hangs'];

/** A target that misbehaves on demand, and keeps its own record of what it applied. */
export async function startFaultyTarget() {
  const applied = [];
  let mode = 'up';
  const server = http.createServer(async (request, response) => {
    const body = await text(request).catch(() => undefined);
    if (body === undefined) return;
    if (mode === 'refuses') return void response.writeHead(503).end();
    applied.push({ url: request.url, key: request.headers['idempotency-key'], body });
    // The worst moment for both: after applying, and before saying so.
    if (mode === 'resets') request.socket.resetAndDestroy();
    else if (mode !== 'hangs') response.writeHead(201).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  return {
    url: `http://127.0.0.1:${port}`,
    applied,
    async setMode(next) {
      if (next === 'down') server.close().closeAllConnections();
      else if (!server.listening) await once(server.listen(port, '127.0.0.1'), 'listening');
      mode = next;
    },
  };
}
