import http from 'node:http';
import net from 'node:net';
import { buffer, text } from 'node:stream/consumers';
import { MULTIPART, multipart } from './multipart.mjs';

export * from './multipart.mjs';
export const BROWSER = { accept: 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8' };

export function call(url, { method = 'GET', headers, body } = {}) {
  return new Promise((resolve, reject) => {
    const request = http.request(url, { method, headers, agent: false }, (response) =>
      answerOf(response).then(resolve, reject),
    );
    request.on('error', reject).end(body);
  });
}

export async function answerOf(response) {
  const body = (await buffer(response)).toString();
  return {
    status: response.statusCode,
    headers: response.headers,
    text: body,
    json: response.headers['content-type']?.includes('json') ? JSON.parse(body) : undefined,
    cookie: response.headers['set-cookie']?.map((line) => line.split(';')[0]).join('; '),
  };
}

/** Pipelines the posts in one write, so that the server reads them all in one turn. Gives each one's result. */
async function postTogether(url, posts) {
  const { host, hostname, port } = new URL(url);
  const requests = posts.flatMap(({ fields, path = '/ddc', headers }, index) => {
    const body = multipart(fields);
    const connection = index === posts.length - 1 ? 'close' : 'keep-alive';
    const all = { host, connection, 'content-type': MULTIPART, 'content-length': body.length, ...headers };
    const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);
    return [Buffer.from(`POST ${path} HTTP/1.1\r\n${lines.join('')}\r\n`), body];
  });
  const socket = net.connect(Number(port), hostname);
  socket.write(Buffer.concat(requests));
  const [, ...bodies] = (await text(socket)).split(/HTTP\/1\.1 .*?\r\n\r\n/s);
  return bodies.map((body) => JSON.parse(body));
}

export function clientFor(url) {
  const raw = (body, headers, path = '/ddc') => call(url + path, { method: 'POST', body, headers });
  return {
    url,
    raw,
    together: (posts) => postTogether(url, posts),
    get: (path, headers) => call(url + path, { headers }),
    post: (fields, { path, headers } = {}) => raw(multipart(fields), { 'content-type': MULTIPART, ...headers }, path),
  };
}
