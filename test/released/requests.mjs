// What the release is asked. Each fixture keeps its own copy, so this file may change for the next release.
export const NOTE = 'Żółć & <tea> € 🍵\nA second line';

const ADMIN = { admin: true, headers: { authorization: 'Bearer the-admin-token' } };
const JSON_BODY = { 'content-type': 'application/json' };

/** A /ddc post that sends a note to a path of the shop. */
export function ddc(path, fields, headers) {
  return {
    path: '/ddc',
    headers,
    fields: {
      'ddc.method': 'post',
      'ddc.uri.target': `http://shop.invalid/${path}`,
      'ddc.uri.template': 'template:order.xml',
      'ddc.profile.in': 'order',
      'ddc.itemattribute.operation.note': 'action=set,itemAttributeName=note',
      'ddc.itemattribute.value.note': NOTE,
      'ddc.itemattribute.operation.id': 'action=get,itemAttributeName=id',
      'ddc.resultheaders': 'Location',
      'ddc.passback.row': ['7', '8'],
      ...fields,
    },
  };
}

/** A post that keeps a value, and its own result, in the render state. */
export function keepState(value) {
  const fields = { 'ddc.state.operation.a': 'action=set,renderParameterName=kept', 'ddc.state.value.a': value };
  return { ...ddc('now/orders', fields), path: '/ddc?resultSessionAttribute=result' };
}

export const FAULTS = { '/now/refusing': 400, '/now/broken': 500, '/now/silent': 'reset' };

/** One request for each route, and for each error that a request alone can cause. */
export const PROBES = [
  ...['/healthz', '/readyz', '/state', '/forms/order', '/nothing'].map((path) => ({ path })),
  ...['', '?format=xml', '?format=csv'].map((query) => ({ path: `/lists/orders${query}` })),
  ...['formsink.css', 'formsink-form.js', 'follow.js'].map((name) => ({ path: `/assets/${name}` })),
  { path: '/forms/guarded/challenge', statusOnly: true },
  { path: '/forms/order', fields: { note: 'Tea' } },
  { path: '/forms/order', method: 'POST', headers: JSON_BODY, body: '{"note":""}' },
  { path: '/forms/order', fields: { note: 'Tea', _gotcha: 'spam' } },
  { path: '/data/orders' },
  { path: '/data/orders/1' },
  { path: '/data/orders/1', method: 'PUT', headers: JSON_BODY, body: '{"note":"Cake"}' },
  { path: '/data/orders/1', method: 'PUT', headers: JSON_BODY, body: '{"id":"other"}' },
  { path: '/data/orders/1', method: 'DELETE' },
  { path: '/data/orders/1', method: 'DELETE', headers: { 'if-match': '"stale"' } },
  {
    path: '/ddc',
    method: 'OPTIONS',
    headers: { origin: 'https://www.example.org', 'access-control-request-method': 'POST' },
  },
  { path: '/ddc', method: 'POST', headers: { 'content-type': 'text/plain' }, body: 'Tea' },
  { path: '/ddc', method: 'POST', headers: { 'content-type': 'multipart/form-data' }, body: 'Tea' },
  ...['now/orders', 'now/refusing', 'now/broken', 'now/silent', 'closed/orders', 'other'].map((path) => ddc(path)),
  ddc('now/orders', { 'ddc.uri.redirect': '/thanks' }, { accept: 'text/html' }),
  ddc('now/orders', {}, { origin: 'https://other.example' }),
  ddc('now/orders', { 'ddc.method': 'fly' }),
  ddc('now/orders', { 'ddc.profile.in': 'missing' }),
  ddc('now/orders', { 'ddc.uri.template': 'template:missing.xml' }),
  ddc('now/orders', { 'ddc.uri.template': 'missing:order.xml' }),
  ddc('now/orders', { 'ddc.uri.template': 'data:,<order' }),
  ddc('now/orders', { 'ddc.uri.template': 'data:,<order/>' }),
  ddc('now/orders', { 'ddc.itemattribute.operation.id': 'action=get,itemAttributeName=missing' }),
  ...['/healthz', '/', '/deliveries', '/metrics'].map((path) => ({ ...ADMIN, path })),
  {
    ...ADMIN,
    path: '/sign',
    method: 'POST',
    headers: { ...ADMIN.headers, ...JSON_BODY },
    body: JSON.stringify({ fields: ddc('closed/orders').fields, pin: ['ddc.passback.row'], expiresIn: '1h' }),
    statusOnly: true,
  },
];
