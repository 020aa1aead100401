import { once } from 'node:events';
import http from 'node:http';
import { buffer } from 'node:stream/consumers';

// The others belong to the connection, or name the HTTP library.
const KEPT_HEADERS = ['content-type', 'accept', 'authorization', 'idempotency-key', 'x-stamp'];

/**
 * The project's back end, and the proxy in front of it. It answers every request itself, so the project's URLs need
 * neither a name that resolves nor a fixed port. `faults` maps a path to a status, or to 'reset'.
 */
export async function startTarget() {
  const requests = [];
  const faults = {};
  const server = http.createServer(async (request, response) => {
    const { method } = request;
    const path = request.url.replace('http://shop.invalid', '');
    const headers = Object.fromEntries(Object.entries(request.headers).filter(([name]) => KEPT_HEADERS.includes(name)));
    // Latin-1 has a character for every byte, so equal texts mean equal bytes.
    requests.push({ method, path, headers, body: (await buffer(request)).toString('latin1') });
    if (faults[path] === 'reset') return request.socket.destroy();
    response.writeHead(faults[path] ?? 200, { 'content-type': 'application/xml', location: path, connection: 'close' });
    response.end(`<order xmlns="urn:orders" id="id${path.replaceAll('/', '-')}"><note>Tea</note></order>`);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    faults,
    /** The requests since the last call. */
    take: () => requests.splice(0),
    stop: () => server.close(),
  };
}
