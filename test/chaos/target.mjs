import { once } from 'node:events';
import http from 'node:http';
import { text } from 'node:stream/consumers';
import { KINDS, REFUSED } from './project.mjs';

export const FAULTS = ['resets', 'down', 'drops', 'hangs', 'busy'];

export const numbersIn = (body) => Array.from(body.matchAll(/<entry>(\d+)/g), ([, number]) => Number(number));

/**
 * A target that misbehaves on demand. `writes` is its own record of each write that it got, with the `fault` that it
 * met and its `effect`: applied, replayed under a known key, refused, or none. `records` is what the PUTs have left.
 */
export async function startFaultyTarget() {
  const writes = [];
  const records = new Map();
  const keys = new Set();
  const standing = new Set();
  let mode = 'up';
  let busyName;

  const read = ({ name, path, query }) => {
    if (!query.has('number')) return [200, records.get(path) ?? '<list/>'];
    const number = Number(query.get('number'));
    const found = KINDS[name].shared
      ? numbersIn(records.get(path) ?? '').includes(number)
      : standing.has(`${path} ${number}`);
    return found ? [200, '<found/>'] : [404];
  };
  const apply = ({ name, method, path, number, key, body }) => {
    if (body.includes(REFUSED) && !path.endsWith('/head')) return 'refused';
    if (KINDS[name].target.idempotent && keys.has(key)) return 'replayed';
    keys.add(key);
    if (method === 'PUT') records.set(path, body);
    standing[method === 'DELETE' ? 'delete' : 'add'](`${path} ${number}`);
    return 'applied';
  };
  const write = (request, met) => {
    const effect = met === 'busy' || met === 'drops' ? 'none' : apply(request);
    writes.push({
      ...request,
      effect,
      fault: met === 'up' ? undefined : met,
      at: Date.now(),
      position: writes.length,
    });
    return [effect === 'refused' ? 422 : 201];
  };

  const server = http.createServer(async (incoming, response) => {
    const body = await text(incoming).catch(() => undefined);
    if (body === undefined) return;
    const request = parse(incoming, body);
    const met = request.name === busyName ? 'busy' : mode;
    const [status, reply] = request.method === 'GET' ? read(request) : write(request, met);
    // "Resets" and "drops" look the same from outside, and only the first has applied the write.
    if (met === 'resets' || met === 'drops') incoming.socket.resetAndDestroy();
    else if (met === 'busy') response.writeHead(503).end();
    else if (met !== 'hangs') response.writeHead(status, { 'content-type': 'application/xml' }).end(reply);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  return {
    url: `http://127.0.0.1:${port}`,
    writes,
    records,
    /** The target of that name answers 503, whatever the others do. */
    setBusy(name) {
      busyName = name;
    },
    async setMode(next) {
      if (next === 'down') server.close().closeAllConnections();
      else if (!server.listening) await once(server.listen(port, '127.0.0.1'), 'listening');
      mode = next;
    },
  };
}

function parse({ method, url, headers }, body) {
  const [path, query] = url.replace(/^\/moved/, '').split('?');
  const [, name, place] = path.split('/');
  const number = KINDS[name].isFlow ? Number(place) : numbersIn(body).at(-1);
  return { method, name, path, query: new URLSearchParams(query), number, key: headers['idempotency-key'], body };
}
