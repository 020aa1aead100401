import http from 'node:http';
import { buffer } from 'node:stream/consumers';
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
  const text = (await buffer(response)).toString();
  return {
    status: response.statusCode,
    headers: response.headers,
    text,
    json: response.headers['content-type']?.includes('json') ? JSON.parse(text) : undefined,
    cookie: response.headers['set-cookie']?.map((line) => line.split(';')[0]).join('; '),
  };
}

export function clientFor(url) {
  const raw = (body, headers, path = '/ddc') => call(url + path, { method: 'POST', body, headers });
  return {
    url,
    raw,
    get: (path, headers) => call(url + path, { headers }),
    post: (fields, { path, headers } = {}) => raw(multipart(fields), { 'content-type': MULTIPART, ...headers }, path),
  };
}
