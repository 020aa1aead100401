import { MULTIPART, multipart } from '../support/multipart.mjs';

/** Sends a request that is plain data, so that a fixture can hold it. */
export async function send(server, { admin, path, fields, body, method = fields ? 'POST' : 'GET', headers }) {
  const response = await fetch((admin ? server.admin : server.url) + path, {
    method,
    headers: { ...(fields && { 'content-type': MULTIPART }), ...headers },
    body: fields ? multipart(fields) : body,
    redirect: 'manual',
  });
  const text = await response.text();
  const type = response.headers.get('content-type')?.split(';')[0];
  const cookie = response.headers.getSetCookie()[0]?.split(';')[0];
  const location = response.headers.get('location') ?? undefined;
  return {
    status: response.status,
    type,
    location,
    text,
    cookie,
    json: type?.endsWith('json') ? JSON.parse(text) : undefined,
  };
}
