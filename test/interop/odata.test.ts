import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { importForm } from '../../shared/authoring/import/import-form.ts';
import { readDescription } from '../../shared/authoring/import/read-description.ts';
import { ROOT } from '../support/cli.ts';
import { call } from '../support/client.ts';
import { exampleFiles, startExample } from '../support/examples.ts';
import { stepsOf } from '../support/flows.ts';
import { problemsOf } from '../support/forms.ts';
import { writeFolder } from '../support/project.ts';
import { expectError, startSink } from '../support/sink.ts';
import { freePort } from '../support/system.mjs';
import { startTarget } from '../support/target.ts';

const FOLDER = `${ROOT}test/interop/odata`;
const SERVE = `${FOLDER}/node_modules/@sap/cds/bin/serve.js`;
const FILES = exampleFiles('back-ends', 'OData');
const JSON_TYPE = { 'content-type': 'application/json', accept: 'application/json' };
const ODD = "O'Brien & Söhne, (50%) =1+#?";
const NAMES = [ODD, ...Array.from({ length: 7 }, (_, index) => `Page ${index}`)];

/** With the changes that the docs name for v4. */
const inV4 = (file) =>
  typeof file === 'string'
    ? file
        .replace('odata: true', 'odata: 4')
        .replace('=d.results', '=value')
        .replace(/ListItemSelection=d$/m, 'ListItemSelection=.')
    : file;

// `npm ci --prefix test/interop/odata` installs the service.
describe.skipIf(!existsSync(SERVE) && process.env.CI !== 'true')("OData on SAP's CAP server", () => {
  let origin = '';
  let child = { kill() {} };
  const direct = async (path, method = 'GET', body = undefined) =>
    (await call(`${origin}/odata/v2/sales/${path}`, { method, headers: JSON_TYPE, body: body && JSON.stringify(body) }))
      .json?.d;

  beforeAll(async () => {
    const port = await freePort();
    origin = `http://127.0.0.1:${port}`;
    const { NODE_ENV, ...env } = process.env;
    child = spawn(process.execPath, [SERVE, '--in-memory'], {
      cwd: FOLDER,
      env: { ...env, PORT: port },
      stdio: 'ignore',
    });
    for (let tries = 0; !(await direct('Customers').catch(() => undefined)); tries += 1) {
      if (tries > 300) throw new Error('The OData service did not start.');
      await new Promise((resolve) => setTimeout(resolve, 200));
    }
    for (const Name of NAMES) await direct('Customers', 'POST', { Name, City: 'Bonn', Note: 'kept' });
  });
  afterAll(() => child.kill('SIGKILL'));

  /** CAP leaves CSRF to a gateway in front of it. This one behaves as SAP documents for its own. */
  async function startGateway() {
    const gateway = Object.assign(await startTarget(), { session: 1, before: async () => {} });
    gateway.reply = async (request) => {
      const { method, url, headers, bytes } = request;
      const [token, cookie] = [`t${gateway.session}`, `SAP_SESSIONID=s${gateway.session}`];
      if (method !== 'GET' && (headers['x-csrf-token'] !== token || headers.cookie !== `${cookie}; sap-usercontext=c`))
        return { status: 403, headers: { 'x-csrf-token': 'Required' } };
      await gateway.before(request);
      const answer = await call(origin + url, {
        method,
        headers,
        body: bytes,
      });
      const issued = headers['x-csrf-token'] === 'Fetch' && {
        'x-csrf-token': token,
        'set-cookie': [`${cookie}; Path=/; HttpOnly`, 'sap-usercontext=c'],
      };
      return { status: answer.status, headers: { ...answer.headers, ...issued }, body: answer.text };
    };
    return gateway;
  }

  async function start(files = {}, version = 2) {
    const gateway = await startGateway();
    const sink = await startExample(
      Object.fromEntries(
        Object.entries({ ...FILES, ...files }).map(([name, file]) => [name, version === 4 ? inV4(file) : file]),
      ),
      { ODATA_URL: `${gateway.url}/odata/v${version}/sales`, ODATA_PASSWORD: 'hush' },
    );
    const send = (method, path, body, headers) =>
      call(sink.url + path, { method, headers: { ...JSON_TYPE, ...headers }, body: JSON.stringify(body) });
    const order = (name, ...quantities) =>
      send('POST', '/forms/order', {
        name,
        lines: quantities.map((quantity, index) => ({ sku: `é\r\n--${index}`, quantity })),
      });
    return {
      ...sink,
      gateway,
      send,
      order,
      fetches: () => gateway.requests.filter(({ headers }) => headers['x-csrf-token'] === 'Fetch').length,
    };
  }

  test.each([2, 4])('v%i: a key is quoted, and the lines go in one change set', async (version) => {
    const { order, gateway } = await start({}, version);
    const answer = await order(ODD, 1, 2, 3);
    expect(stepsOf(answer)).toEqual(['customer done', 'order done', 'items done']);
    const id = answer.json.resultAttributeData.order;
    expect((await direct(`Orders(guid'${id}')`)).Customer).toBe(ODD);
    const { results } = await direct(`Lines?$filter=Order%20eq%20guid'${id}'&$orderby=Quantity`);
    expect(results.map(({ Sku, Quantity }) => [Sku, Quantity])).toEqual(
      [0, 1, 2].map((index) => [`é\n--${index}`, index + 1]),
    );
    expect(gateway.requests.filter(({ url }) => /Lines|batch/.test(url))).toHaveLength(1);
    expect(problemsOf(await order("x') or ('1", 1))).toEqual(['name: notFound']);
  });

  test.each([2, 4])(
    "v%i: a refused row saves none, gives the service's message, and takes the order back",
    async (version) => {
      const count = async () => [(await direct('Orders')).results.length, (await direct('Lines')).results.length];
      const before = await count();
      const answer = await (await start({}, version)).order(ODD, 1, 100);
      expectError(answer, 424, 'target_rejected', /1.*99/);
      expect([answer.json.fault.code, stepsOf(answer)]).toEqual([
        'ASSERT_RANGE',
        ['customer done', 'order undone', 'items failed', 'order/undo done'],
      ]);
      expect(await count()).toEqual(before);
    },
  );

  test.each([2, 4])('v%i: one CSRF token serves all writes, and is renewed once when it expires', async (version) => {
    const { order, gateway, fetches } = await start({}, version);
    const burst = async () => (await Promise.all([1, 2, 3, 4].map(() => order(ODD, 1)))).map(({ status }) => status);
    const before = (await direct('Orders')).results.length;
    expect([await burst(), fetches()]).toEqual([[200, 200, 200, 200], 1]);
    gateway.session += 1;
    expect([await burst(), fetches()]).toEqual([[200, 200, 200, 200], 2]);
    expect((await direct('Orders')).results.length - before).toBe(8);
  });

  test.each([2, 4])('v%i: a list follows the pages, and its filter takes text as text', async (version) => {
    const { get } = await start({}, version);
    const names = async (name) =>
      (await get(`/lists/customers?name=${encodeURIComponent(name)}`)).json.items.map(({ Name }) => Name);
    expect(await names('Page')).toEqual(NAMES.slice(1));
    expect([await names("O'Brien & S"), await names("x') or startswith(Name,'P")]).toEqual([[ODD], []]);
  });

  // CAP's Atom has no links to further pages, so the gateway adds one.
  test('pages of Atom are followed too', async () => {
    const profile = [
      'Name=sales',
      'NamespaceMapping.a=http://www.w3.org/2005/Atom',
      'ListItemSelection=/a:feed/a:entry',
      "ItemAttribute.Name=.//*[local-name()='Name']",
    ];
    const entity = FILES['profiles/sales.properties'].replace(/^sales.*\n/gm, '');
    const { get, gateway } = await start({
      'profiles/sales.properties': `${profile.map((line) => `sales.${line}`).join('\n')}\n${entity}`,
      'formsink.yaml': FILES['formsink.yaml'].replace('$orderby', () => '$format=atom&$orderby'),
    });
    const forward = gateway.reply;
    let link = 'Customers?$format=atom&amp;$filter=Name%20eq%20%27Page%206%27';
    gateway.reply = async (request) => {
      const { body } = await forward(request);
      return {
        body: request.url.includes('startswith')
          ? body.replace('</feed>', () => `<link rel="next" href="${link}"/></feed>`)
          : body,
      };
    };
    expect((await get('/lists/customers?name=Page')).json.items.map(({ Name }) => Name)).toEqual([
      'Page 0',
      'Page 1',
      'Page 2',
      'Page 6',
    ]);
    link = '../other/Customers';
    expectError(await get('/lists/customers?name=Page'), 403, 'target_not_allowed');
  });

  test.each([2, 4])("v%i: a form's ifMatch sends the ETag that the visitor saw", async (odata) => {
    const form = {
      ...{
        target: 'sales',
        method: 'put',
        path: ['Customers({name:string})'],
        template: 'self',
        profile: 'entity',
        ifMatch: 'version',
      },
      fields: { name: {}, city: {}, version: { hidden: true } },
      operations: [{ action: 'set', attribute: 'City', field: 'city' }],
    };
    const { send } = await start({ 'forms/move.yaml': form }, odata);
    const { __metadata } = await direct('Customers', 'POST', { Name: `Mover ${odata}` });
    const move = (version) => send('POST', '/forms/move', { name: `Mover ${odata}`, city: 'Ulm', version });
    expect([(await move(__metadata.etag)).status, (await move(__metadata.etag)).json.httpStatusCode]).toEqual([
      200, 412,
    ]);
    expectError(await move('*'), 400, 'bad_parameter', /not an ETag/);
  });

  test('dates and times are written as v2 has them, in a batch for one sap-client and by a data page', async () => {
    const fields = { Day: { type: 'date' }, Due: { type: 'date' }, Start: { type: 'time' }, Note: {} };
    const json = { ID: 1, Day: '${item.Day}', Due: '${item.Due}', Start: '${item.Start}' };
    const save = { target: 'sales', path: ['Visits'], query: { 'sap-client': '200' }, body: { json } };
    const profile = ['Name=visit', 'Type=BasicJSONSelection', 'ListItemSelection=d', 'ItemAttribute.Due.Type=Date'];
    const page = { source: '${ODATA_URL}/Visits', record: '${ODATA_URL}/Visits({id:int})', profile: 'visit' };
    const data = { visits: { ...page, public: true, methods: ['get', 'put'], fields } };
    const { send, get } = await start({
      'formsink.yaml': `${FILES['formsink.yaml']}\ndata: ${JSON.stringify(data)}`,
      'profiles/visit.properties': [...profile, ...Object.keys(fields).map((name) => `ItemAttribute.${name}=${name}`)]
        .map((line) => `visit.${line}`)
        .join('\n'),
      'forms/visit.yaml': {
        fields: { rows: { fields } },
        steps: [{ name: 'save', forEach: 'rows', batch: true, send: save }],
      },
    });
    const rows = [{ Day: '2030-01-31', Due: '1969-12-31', Start: '09:05' }];
    expect((await send('POST', '/forms/visit', { rows })).json.status).toBe('success');
    const stored = { Day: '/Date(1896048000000)/', Due: '/Date(-86400000+0000)/', Start: 'PT09H05M00S' };
    expect(await direct('Visits(1)')).toMatchObject(stored);

    const put = async (values) =>
      expect((await send('PUT', '/data/visits/1', values)).json).toMatchObject({ status: 'success' });
    await put({ Note: 'only' });
    await put((await get('/data/visits/1')).json);
    expect(await direct('Visits(1)')).toMatchObject({ ...stored, Note: 'only' });
    await put({ Day: null, Due: '2030-01-31', Start: '17:30' });
    expect(await direct('Visits(1)')).toMatchObject({
      Day: null,
      Due: '/Date(1896048000000+0000)/',
      Start: 'PT17H30M00S',
    });
  });

  test('v4: dates and times are ISO 8601 in a body, a filter and an edit form, and a blank one is null', async () => {
    const fields = {
      Day: { type: 'date' },
      Due: { type: 'dateTime', timeZone: 'Europe/Berlin' },
      Start: { type: 'time' },
    };
    const names = Object.keys(fields);
    const filter = 'Day eq {Day:date} and Due eq {Due:datetimeoffset} and Start eq {Start:time}';
    const { send, get } = await start(
      {
        'profiles/visit.properties': [
          'Name=visit',
          'Type=BasicJSONSelection',
          'ListItemSelection=.',
          ...names.map((name) => `ItemAttribute.${name}=${name}`),
        ]
          .map((line) => `visit.${line}`)
          .join('\n'),
        'forms/add.yaml': {
          target: 'sales',
          path: ['Visits'],
          fields,
          body: { json: { ID: 4, Day: '${Day}', Due: '${Due}', Start: '${Start}' } },
        },
        'forms/find.yaml': {
          fields,
          steps: [
            {
              name: 'found',
              read: { target: 'sales', path: ['Visits'], query: { $filter: filter }, values: { id: 'value.[0].ID' } },
            },
          ],
          result: { id: 'found.id' },
        },
        'forms/edit.yaml': {
          ...{ target: 'sales', method: 'put', path: ['Visits(4)'], template: 'self', profile: 'visit', fields },
          prefill: { public: true },
          operations: names.map((name) => ({ action: 'set', attribute: name, field: name })),
        },
      },
      4,
    );
    const stored = async () => (await call(`${origin}/odata/v4/sales/Visits(4)`)).json;
    const typed = { Day: '2030-01-31', Due: '2030-01-31T09:05', Start: '09:05' };
    expect((await send('POST', '/forms/add', typed)).json).toMatchObject({ status: 'success' });
    expect(await stored()).toMatchObject({ Day: '2030-01-31', Due: '2030-01-31T08:05:00Z', Start: '09:05:00' });
    expect((await send('POST', '/forms/find', typed)).json).toMatchObject({ resultAttributeData: { id: '4' } });

    const { text } = await get('/forms/edit', { accept: 'text/html' });
    for (const value of Object.values(typed)) expect(text).toContain(`value="${value}"`);
    const _version = /name="_version" value="([^"]*)"/.exec(text)[1];
    expect((await send('POST', '/forms/edit', { ...typed, Day: '', _version })).json).toMatchObject({
      status: 'success',
    });
    expect(await stored()).toMatchObject({ Day: null, Due: '2030-01-31T08:05:00Z', Start: '09:05:00' });
  });

  test.each([2, 4])("v%i: the docs' data page inserts, merges, refuses stale writes and deletes", async (version) => {
    const { get, send, gateway } = await start(exampleFiles('lists'), version);
    const path = `/data/customers/${encodeURIComponent("D'Data")}`;
    const key = "Customers('D''Data')";
    expect((await send('PUT', path, { City: 'Kiel' })).status).toBe(201);
    await call(`${origin}/odata/v2/sales/${key}`, {
      method: 'MERGE',
      headers: { ...JSON_TYPE, 'if-match': '*' },
      body: '{"Note":"kept"}',
    });
    const { json, headers } = await get(path);
    expect((await send('PUT', path, { ...json, City: 'Jena' }, { 'if-match': headers.etag })).status).toBe(200);
    expect(await direct(key)).toMatchObject({ City: 'Jena', Note: 'kept' });
    expectError(await send('PUT', path, { City: 'Old' }, { 'if-match': headers.etag }), 412, 'precondition_failed');

    gateway.before = ({ method }) =>
      method === 'PUT' &&
      call(`${origin}/odata/v2/sales/${key}`, {
        method: 'MERGE',
        headers: { ...JSON_TYPE, 'if-match': '*' },
        body: '{"City":"Race"}',
      });
    expectError(await send('PUT', path, { City: 'Lost' }), 412, 'precondition_failed');
    expect((await get('/data/customers?format=csv')).text).toContain("D'Data,Race");
    expect([(await send('DELETE', path)).status, (await get(path)).status]).toEqual([200, 404]);
  });

  describe.each([2, 4])('a form that is imported from the live $metadata of v%i', (version) => {
    async function imported(set) {
      const folder = writeFolder();
      const url = new URL(`${origin}/odata/v${version}/shop/$metadata`);
      const { operations } = await readDescription(url, { fetch: false });
      expect(operations.map(({ name }) => name)).not.toContain('Countries');
      const operation = operations.find(({ name }) => name === set);
      await importForm(operation, { config: `${folder}/formsink.yaml`, source: 'shop', name: 'new' });
      const sink = await startSink(folder);
      return (fields) =>
        call(`${sink.url}/forms/new`, { method: 'POST', headers: JSON_TYPE, body: JSON.stringify(fields) });
    }
    const stored = async (path) => (await call(`${origin}/odata/v4/shop/${path}`)).json;
    const PURCHASE = { buyer: 'Zoë', total: '1234567890.12', wanted: '2030-01-31' };

    test('creates the record with its rows, dates and every digit', async () => {
      const submit = await imported('Purchases');
      const { json } = await submit({
        ...PURCHASE,
        ...{
          serial: '9007199254740993',
          pickup: '2030-01-31T09:05:00+01:00',
          opens: '9:05 pm',
          gift: true,
          priority: 'high',
        },
        items: [
          { sku: 'a', quantity: 1, price: '0.1' },
          { sku: 'b', quantity: 2 },
        ],
      });
      expect(json).toMatchObject({ status: 'success' });
      expect(await stored(`Purchases(${json.resultAttributeData.ID})?$expand=Items($orderby=Sku)`)).toMatchObject({
        ...{
          Buyer: 'Zoë',
          Total: 1234567890.12,
          Gift: true,
          Priority: 'high',
          Code: null,
        },
        ...{ Wanted: '2030-01-31', Pickup: '2030-01-31T08:05:00Z', Opens: '21:05:00' },
        Items: [
          { Sku: 'a', Quantity: 1, Price: 0.1 },
          { Sku: 'b', Quantity: 2, Price: null },
        ],
      });
      // CAP rounds such a number as it reads it, but not in a filter.
      const { value } = await stored('Purchases?$filter=Serial%20eq%209007199254740993');
      expect(value.map(({ ID }) => ID)).toContain(json.resultAttributeData.ID);
    });

    test("shows the service's refusals at their fields", async () => {
      const submit = await imported('Purchases');
      const items = [
        { sku: 'a', quantity: 1 },
        { sku: 'gone', quantity: 1 },
      ];
      expect((await submit({ ...PURCHASE, buyer: 'Nobody' })).json.errors).toEqual([
        { field: 'buyer', code: 'target', message: 'We do not know you.' },
      ]);
      expect(problemsOf(await submit({ ...PURCHASE, buyer: 'Nobody', items }))).toEqual([
        'buyer: target',
        'items[1].sku: target',
      ]);
    });

    test('creates an active record in a set with drafts', async () => {
      const { json } = await (await imported('Ideas'))({ title: 'Kept' });
      expect(json).toMatchObject({ status: 'success' });
      expect(await stored(`Ideas(ID=${json.resultAttributeData.ID},IsActiveEntity=true)`)).toMatchObject({
        Title: 'Kept',
      });
    });
  });
});
