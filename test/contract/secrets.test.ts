import { expect, test } from 'vitest';
import { Filler } from '../../shared/content/body/filler.ts';
import { describeRequest } from '../../shared/io/target/describe-request.ts';
import { apiProject, json, KEY, startApi } from '../support/api.ts';
import { eventually } from '../support/cli.ts';
import { inspect, writeFiles } from '../support/project.ts';
import { xsd } from '../support/schemas.ts';
import { expectError, startSink } from '../support/sink.ts';

const PASSWORD = 'p<&"ß +\\';
const target = { secrets: { password: PASSWORD, user: 'web' } };
const fields = { a: {} };
const JSON_BODY = { json: { a: '${a}', login: '${secret.user}:${secret.password}' } };

test.each([
  [JSON_BODY, '{"a":"é","login":"web:p<&\\"ß +\\\\"}'],
  [
    { xml: '<o a="${a}" p="${secret.password}">${secret.password}</o>' },
    '<o a="é" p="p&lt;&amp;&quot;ß +\\">p&lt;&amp;&quot;ß +\\</o>',
  ],
  [{ form: { a: '${a}', p: '${secret.password}' } }, 'a=%C3%A9&p=p%3C%26%22%C3%9F%20%2B%5C'],
  [{ multipart: { a: '${a}', p: '${secret.password}' } }, `name="p"\r\n\r\n${PASSWORD}\r\n--`],
  [{ text: '${a} ${secret.password}' }, `é ${PASSWORD}`],
  [{ text: '${a},${secret.password}', contentType: 'text/csv' }, '"é","p<&""ß +\\"'],
  [{ text: '["${a}","${secret.password}"]', contentType: 'application/json' }, '["é","p<&\\"ß +\\\\"]'],
])('%j has the secret, escaped', async (body, expected) => {
  expect(await (await startApi({ fields, body }, { target })).sent({ a: 'é' })).toContain(expected);
});

test("a visitor's text never becomes a secret", async () => {
  const { sent } = await startApi({ fields, body: JSON_BODY }, { target });
  const a = '(hidden) ${secret.password}';
  expect(JSON.parse(await sent({ a }))).toEqual({ a, login: `web:${PASSWORD}` });
});

test('a refusal that quotes a secret does not pass it on', async () => {
  const api = await startApi({ fields, body: JSON_BODY, reply: { errors: 'error' } }, { target });
  api.target.reply = ({ body }) => json({ error: `The website cannot read ${body}` }, 400);
  expect((await api.submit({ a: '1' })).json.message).toBe(
    'The website cannot read {"a":"1","login":"(hidden):(hidden)"}',
  );
});

test('a secret is a constant, which keeps no empty container', async () => {
  const body = { json: { part: { a: '${a}', user: '${secret.user}' }, login: { user: '${secret.user}' } } };
  expect(await (await startApi({ fields, body }, { target })).sent({})).toBe('{"login":{"user":"web"}}');
});

test('a schema does not judge the stand-in, but still the rest', async () => {
  const schema = xsd(
    '<xs:element name="o"><xs:complexType><xs:attribute name="pin" type="xs:int"/><xs:attribute name="a" type="xs:int"/></xs:complexType></xs:element>',
  );
  const form = { fields, schema: 'o.xsd', body: { xml: '<o xmlns="urn:shop" pin="${secret.pin}" a="${a}"/>' } };
  const { sent, submit, sink } = await startApi(form, {
    target: { secrets: { pin: '0042' } },
    files: { 'o.xsd': schema },
  });
  expect(sink.config.warnings).toEqual([]);
  expect(await sent({ a: '1' })).toContain('pin="0042"');
  expect((await submit({ a: 'x' })).json.errors).toMatchObject([{ field: 'a', code: 'schema' }]);
});

test('a queued delivery is sent with the value of that time, and repeats are still the same', async () => {
  const form = { fields, body: { multipart: { a: '${a}', p: '${secret.password}' } } };
  const queued = { ...target, delivery: 'queued', retry: Array(200).fill('100ms') };
  const api = await startApi(form, { target: queued });
  api.target.reply = { status: 503 };
  const { deliveryId } = (await api.submit({ a: '1' }, KEY)).json;
  await eventually(() => api.target.requests.length).toBeGreaterThan(0);
  await api.sink.app.close();

  api.target.reply = {};
  writeFiles(api.folder, apiProject(api.target.url, form, { target: { ...queued, secrets: { password: 'rotated' } } }));
  const sink = await startSink(api.folder);
  expect((await sink.post({ a: '1' }, { path: '/forms/f', headers: KEY })).json.deliveryId).toBe(deliveryId);
  await eventually(async () => (await sink.get(`/deliveries/${deliveryId}`)).json.state).toBe('delivered');
  expect(api.target.last.body).toContain('\r\n\r\nrotated\r\n');
  expect(JSON.stringify([api.sink.log, sink.log])).not.toMatch(/rotated|p<&/);
});

test('what is shown and what is stored have only the stand-in, the same in every process', async () => {
  const load = async () => {
    const body = { multipart: { p: '${secret.password}' } };
    const { config } = await inspect(apiProject('http://127.0.0.1:1', { fields, body }, { target }));
    const { bytes, secrets } = config.forms.get('f').request.body.write({}, new Filler(config.limits));
    const api = config.targets.get('api');
    return { target: api, method: 'post', url: api.settings.url, headers: {}, body: bytes, secrets };
  };
  const request = await load();
  expect(describeRequest(request)).toContain('\r\n\r\n(hidden)\r\n');
  expect((await load()).body).toEqual(request.body);
});

test('a target with secrets takes no unsigned post', async () => {
  const { sink, target: server } = await startApi({ fields, body: JSON_BODY }, { target });
  expectError(
    await sink.post({ 'ddc.method': 'post', 'ddc.uri.target': `${server.url}/api/` }),
    403,
    'signature_required',
  );
});

test('a field or a step may be named secret', async () => {
  const send = (body, more = {}) => ({ target: 'api', body: { json: body }, ...more });
  const steps = [
    { name: 'secret', send: send(['${a}'], { reply: { get: { id: 'id' } } }) },
    { name: 'next', send: send(['${secret.id}', '${secret.user}']) },
  ];
  const flow = await startApi({ fields, steps }, { target });
  flow.target.reply = json({ id: 'x' });
  expect(await flow.sent({ a: '1' })).toBe('["x","web"]');
  const form = await startApi({ fields: { secret: {} }, body: 'json' }, { target });
  expect(await form.sent({ secret: 'mine' })).toBe('{"secret":"mine"}');
});

test.each([
  [{ body: { json: ['${secret.pasword}'] } }, /no secret of the target "pasword".*"password"/],
  [{ body: { json: ['${secret.user:number}'] } }, /always sent, as text/],
  [{ body: 'json', headers: { 'X-Key': '${secret.user}' } }, /only in a body/],
  [{ body: { text: 'NOTE:${secret.user}', contentType: 'text/vcard' } }, /cannot stand in a vCard/],
])('check refuses %j', async (form, message) => {
  const { problems } = await inspect(apiProject('http://127.0.0.1:1', { fields, ...form }, { target }));
  expect(problems).toEqual([expect.stringMatching(message)]);
});
