import { Validator } from '@seriousme/openapi-schema-validator';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect, test } from 'vitest';
import { startServed, TOKEN } from '../support/admin.ts';
import { formsink } from '../support/cli.ts';
import { call } from '../support/client.ts';
import { ORDER_FORM, startForm } from '../support/forms.ts';
import { order } from '../support/project.ts';
import { RICH_FORM } from '../support/rich-form.ts';
import { expectError } from '../support/sink.ts';

const FORM = { 'content-type': 'application/x-www-form-urlencoded' };
const PATHS = ['/', '/metrics', '/openapi.json', '/deliveries', '/workbench', '/workbench/profile'];

test('the admin routes are behind the token, and not on the public port', async () => {
  const { server, admin } = await startServed();
  for (const path of PATHS) {
    const statuses = [
      await admin(path),
      await call(server.admin + path),
      await call(server.admin + path, { headers: { cookie: 'formsink-console=v1.9999999999999.a' } }),
    ];
    expect(statuses.map(({ status }) => status)).toEqual([200, 401, 401]);
    if (path !== '/deliveries') expect((await server.get(path, { authorization: `Bearer ${TOKEN}` })).status).toBe(404);
  }
  expect(server.admin).toMatch(/^http:\/\/127\.0\.0\.1:/);
});

test("another site cannot post with the operator's session, not even one in origins or on the same host", async () => {
  const { server } = await startServed();
  const post = (path, body, headers) =>
    call(server.admin + path, { method: 'POST', body, headers: { ...FORM, ...headers } });
  const { cookie, headers } = await post('/login', `token=${TOKEN}`);
  expect(headers['set-cookie'][0]).toMatch(/HttpOnly; SameSite=Strict/);
  for (const from of [
    { origin: 'https://www.example.org' },
    { origin: server.url },
    { origin: 'null' },
    { 'sec-fetch-site': 'same-site' },
  ]) {
    expectError(await post('/deliveries', 'action=discard&id=a', { cookie, ...from }), 403, 'origin_not_allowed');
  }
  expect((await post('/deliveries', 'action=discard&id=a', { cookie, origin: server.admin })).status).toBe(303);
});

test('guessing the token is cut off', async () => {
  const { admin } = await startServed();
  for (let guess = 0; guess < 20; guess += 1)
    await admin('/metrics', { headers: { authorization: `Bearer ${guess}` } });
  expectError(await admin('/metrics'), 429, 'rate_limited');
});

test('the OpenAPI document is valid, and the real answers fit it', async () => {
  const config = ({ url }) => ({
    lists: {
      orders: { source: `${url}/api/{shop}`, profile: 'order', parameters: { shop: {} } },
      own: { source: `${url}/api/`, profile: 'order', public: false },
    },
  });
  const { folder, sink, submit, target } = await startForm(
    { fields: {} },
    { config, files: { 'forms/rich.yaml': { ...ORDER_FORM, ...RICH_FORM } }, target: { delivery: 'queued' } },
  );
  const { stdout } = await formsink(folder, 'openapi');
  const api = JSON.parse(stdout);
  expect(await new Validator().validate(structuredClone(api))).toEqual({ valid: true });
  expect([api.openapi, stdout.includes(target.url), '/lists/own' in api.paths]).toEqual(['3.1.0', false, false]);

  const fits = ({ schema }, value) =>
    new Ajv2020({ strict: false, validateFormats: false }).validate({ ...schema, components: api.components }, value);
  const request = api.paths['/forms/rich'].post.requestBody.content['application/json'];
  expect([
    fits(request, { ref: '1', name: 'A', size: 'S', extras: ['Card'] }),
    fits(request, { ref: '1', name: 'A', size: 'M' }),
  ]).toEqual([true, false]);
  target.reply = { body: order('<line/><line/>') };
  const queued = await submit({});
  const answers = [
    ['/forms/order', 'post', queued],
    ['/forms/rich', 'post', await sink.post({}, { path: '/forms/rich' })],
    ['/deliveries/{id}', 'get', await sink.get(`/deliveries/${queued.json.deliveryId}`)],
    ['/lists/orders', 'get', await sink.get('/lists/orders?shop=1')],
    ['/state', 'get', await sink.get('/state')],
  ];
  for (const [path, method, { status, json }] of answers) {
    const { responses } = api.paths[path][method];
    expect([path, fits((responses[status] ?? responses.default).content['application/json'], json)]).toEqual([
      path,
      true,
    ]);
  }
});
