import http from 'node:http';
import { buffer } from 'node:stream/consumers';

const BOUNDARY = 'formsink-test-boundary-5f2c';
export const MULTIPART = `multipart/form-data; boundary=${BOUNDARY}`;
export const BROWSER = { accept: 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8' };

/** Fields are pairs, or an object. A value is text, bytes, a list of those, or { bytes, filename, type }. */
export function pairs(fields) {
  const entries = Array.isArray(fields) ? fields : Object.entries(fields);
  return entries.flatMap(([name, value]) => (value === undefined ? [] : [value].flat().map((each) => [name, each])));
}

export function multipart(fields) {
  const pieces = pairs(fields).flatMap(([name, value]) => {
    const { bytes, filename, type } = value.bytes === undefined ? { bytes: value } : value;
    const file = filename === undefined ? [] : ['; filename="', filename, '"'];
    const heading = [
      `--${BOUNDARY}\r\nContent-Disposition: form-data; name="`,
      name,
      '"',
      ...file,
      type ? `\r\nContent-Type: ${type}` : '',
    ];
    return [...heading, '\r\n\r\n', bytes, '\r\n'];
  });
  return Buffer.concat([...pieces, `--${BOUNDARY}--\r\n`].map((piece) => Buffer.from(piece)));
}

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
