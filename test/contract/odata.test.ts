import { describe, expect, test } from 'vitest';
import { repliesIn } from '../../shared/io/odata/batch.ts';
import { eventually } from '../support/cli.ts';
import { call } from '../support/client.ts';
import { problemsOf } from '../support/forms.ts';
import { startList } from '../support/lists.ts';
import { inspect, orderProject } from '../support/project.ts';
import { expectError, op, startShop } from '../support/sink.ts';

const METADATA = 'http://schemas.microsoft.com/ado/2007/08/dataservices/metadata';
const PROFILES = `
j.Name=json
j.Type=BasicJSONSelection
j.ListItemSelection=.
j.ItemAttribute.v=v
x.Name=atom
x.ItemAttribute.v=//*[local-name()='v']
`;
const NOTE = { target: 'shop', path: ['Notes'], body: { json: { a: 1 } } };
const BATCH_OK = {
  status: 202,
  headers: { 'content-type': 'multipart/mixed; boundary=b' },
  body: '--b\r\nContent-Type: application/http\r\n\r\nHTTP/1.1 204 No Content\r\n\r\n\r\n--b--',
};

async function start(form, { target, config } = {}) {
  const shop = await startShop({
    target: { odata: true, ...target },
    config: ({ url }) => ({ forms: 'forms', ...config?.(`${url}/api`) }),
    files: { 'profiles/v.properties': PROFILES, 'forms/form.yaml': { fields: { v: {} }, ...form } },
  });
  return {
    ...shop,
    submit: (fields = {}) => shop.sink.post(fields, { path: '/forms/form' }),
    calls: () => shop.target.requests.map(({ method, url }) => `${method} ${url.slice('/api'.length)}`),
  };
}

/** It takes a write only with the token and the cookie of its own client. */
function gateway({ method, url, headers }) {
  const client = new URL(url, 'http://sap').searchParams.get('sap-client') ?? headers['sap-client'];
  if (client === undefined) return { status: 401 };
  if (headers['x-csrf-token'] === 'Fetch') return { headers: { 'x-csrf-token': client, 'set-cookie': `c=${client}` } };
  if (method === 'GET') return { status: 404 };
  if (headers['x-csrf-token'] !== client || headers.cookie !== `c=${client}`)
    return { status: 403, headers: { 'x-csrf-token': 'Required' } };
  return url.includes('$batch') ? BATCH_OK : { status: 201 };
}

describe('sap-client', () => {
  const BY_QUERY = { query: { 'sap-client': '{v:int}' } };
  const BY_HEADER = { headers: { 'sap-client': '${v}' } };
  const batchOf = (more) => ({
    fields: { v: {}, rows: { fields: { a: {} } } },
    steps: [{ name: 'save', forEach: 'rows', batch: true, send: { ...NOTE, ...more } }],
  });

  test.each([
    ['the query', { ...NOTE, ...BY_QUERY }],
    ['a header', { ...NOTE, ...BY_HEADER }],
    ["a batch's query", batchOf(BY_QUERY)],
    ["a batch's header", batchOf(BY_HEADER)],
  ])('in %s has a session of its own', async (_, form) => {
    const { submit, target } = await start(form);
    target.reply = gateway;
    for (const v of ['100', '200', '100', '200'])
      expect((await submit({ v, ...(form.steps && { 'rows[0].a': 'a' }) })).json.status).toBe('success');
    expect(target.requests.map(({ method }) => method).join(' ')).toBe('GET POST GET POST POST POST');
  });

  test('cannot differ within a batch', async () => {
    const { submit, calls } = await start(batchOf({ query: { 'sap-client': '{item.a:int}' } }));
    expectError(await submit({ 'rows[0].a': '100', 'rows[1].a': '200' }), 400, 'bad_parameter', /same sap-client/);
    expect(calls()).toEqual([]);
  });

  test("reaches a data page's insert", async () => {
    const config = (url) => ({
      data: {
        notes: {
          ...{ source: `${url}/Notes?$top=9&sap-client=200`, record: `${url}/Notes({id:int})?sap-client=200` },
          ...{ profile: 'json', public: true, methods: ['put'], fields: {} },
          insert: { method: 'post', id: 'v', template: 'data:,{"v":0}' },
        },
      },
    });
    const { sink, target, calls } = await start(NOTE, { config });
    target.reply = gateway;
    await call(`${sink.url}/data/notes/1`, {
      method: 'PUT',
      headers: { 'content-type': 'application/json' },
      body: '{}',
    });
    expect(calls()).toEqual(['GET /Notes(1)?sap-client=200', 'GET /?sap-client=200', 'POST /Notes?sap-client=200']);
  });
});

describe('a refused logon', () => {
  test.each([401, 403])('with %i is one call for each post, and is not remembered', async (status) => {
    const { submit, target, calls } = await start(NOTE);
    target.reply = { status, headers: { 'x-csrf-token': 'Required' } };
    expectError(await submit(), 424, 'target_rejected', new RegExp(status));
    target.reply = {};
    expect([(await submit()).status, calls()]).toEqual([200, ['GET /', 'GET /', 'POST /Notes']]);
  });

  test('ends a queued delivery', async () => {
    const { submit, sink, target, calls } = await start(NOTE, {
      target: { delivery: 'queued', retry: ['10ms', '10ms'] },
      config: () => ({ store: 'sqlite:store.db' }),
    });
    target.reply = { status: 401 };
    const { deliveryId } = (await submit()).json;
    await eventually(async () => (await sink.get(`/deliveries/${deliveryId}`)).json.state).toBe('failed');
    expect(calls()).toEqual(['GET /']);
  });

  test('ends the session that it came in', async () => {
    const { submit, target, calls } = await start(NOTE);
    target.reply = ({ method }) => ({ status: method === 'GET' ? 200 : 401 });
    await submit();
    await submit();
    expect(calls()).toEqual(['GET /', 'POST /Notes', 'GET /', 'POST /Notes']);
  });
});

describe('an error', () => {
  const DETAILS = [
    { code: 'V1/391', message: 'Material 1 is blocked', severity: 'error' },
    { code: 'V1/392', message: 'Not saved', severity: 'error' },
    { code: 'V1/393', message: 'Internal remark', severity: 'warning' },
    { code: '/IWBEP/CX_MGW_BUSI_EXCEPTION', message: 'An exception was raised', severity: 'error' },
  ];
  const json = (errordetails) =>
    JSON.stringify({ error: { code: 'SY/530', message: { value: 'Not saved' }, innererror: { errordetails } } });
  const elements = (members) => Object.entries(members).map(([name, text]) => `<${name}>${text}</${name}>`);
  const details = DETAILS.map((detail) => `<errordetail>${elements(detail).join('')}</errordetail>`).join('');
  const xml = elements({ code: 'SY/530', message: 'Not saved', innererror: `<errordetails>${details}</errordetails>` });

  test.each([json(DETAILS), json({ errordetail: DETAILS }), `<error xmlns="${METADATA}">${xml.join('')}</error>`])(
    'shows its causes once each (%#)',
    async (body) => {
      const { submit, target } = await start(NOTE);
      target.reply = ({ method }) => (method === 'GET' ? {} : { status: 400, body });
      expect((await submit()).json).toMatchObject({
        message: 'Not saved. Material 1 is blocked.',
        fault: { code: 'SY/530' },
      });
    },
  );
});

describe('a date or a time', () => {
  const [DAY, TICKS] = ['2030-01-31', '/Date(1896048000000)/'];
  const atom = (property) => `<m:properties xmlns:m="${METADATA}">${property}</m:properties>`;
  async function sent(type, v, form, options?) {
    const { submit, target } = await start({ target: 'shop', fields: { v: { type } }, ...form }, options);
    expect((await submit({ v })).json).toMatchObject({ status: 'success' });
    return target.last.body.replace(/^<\?xml.*\n/, '');
  }
  const setIn = (template, profile, more?) => ({
    ...{ template: `data:,${template}`, profile },
    operations: [{ action: 'set', attribute: 'v', field: 'v', ...more }],
  });

  test.each([
    ['date', DAY, null, TICKS],
    ['date', DAY, '', TICKS],
    ['date', DAY, '/Date(0+0060)/', '/Date(1896048000000+0000)/'],
    ['date', DAY, '2000-01-01T00:00:00', `${DAY}T00:00:00`],
    ['date', DAY, '2000-01-01', DAY],
    ['date', '', '/Date(0)/', null],
    ['date', '', '2000-01-01', ''],
    ['time', '09:05', '', 'PT09H05M00S'],
    ['dateTime', `${DAY}T00:00`, '', TICKS],
    ['dateTime', '', '', null],
    ['time', '09:05', '00:00', '09:05'],
    [undefined, DAY, '', DAY],
    [undefined, `${DAY}T01:00:00+01:00`, '/Date(0)/', TICKS],
    [undefined, '2030-02-30', '/Date(0)/', '2030-02-30'],
  ])('of a %s field, %j in the place of %j is %j', async (type, value, sample, wanted) => {
    expect(JSON.parse(await sent(type, value, setIn(JSON.stringify({ v: sample }), 'json'))).v).toBe(wanted);
  });

  test.each([
    ['date', DAY, '<v m:null="true"/>', `<v>${DAY}T00:00:00</v>`],
    ['date', DAY, '<v m:type="Edm.String"/>', `<v m:type="Edm.String">${DAY}</v>`],
    [undefined, 'a', '<v m:null="true"/>', '<v>a</v>'],
    ['date', '', '<v m:type="Edm.DateTime">2000-01-01T00:00:00</v>', '<v m:type="Edm.DateTime" m:null="true"/>'],
  ])('of a %s field, %j in %s is %s', async (type, value, sample, wanted) => {
    expect((await sent(type, value, setIn(atom(sample), 'atom'))).replace(' xmlns=""', '')).toBe(atom(wanted));
  });

  test('is converted in a body where it stands alone', async () => {
    const json = { a: '${v}', b: '${v:string}', c: 'on ${v}' };
    expect(JSON.parse(await sent('date', DAY, { body: { json } }))).toEqual({ a: TICKS, b: DAY, c: `on ${DAY}` });
    expect(await sent('date', DAY, { body: { xml: '<e><a>${v}</a><b>${v}T12:00:00</b></e>' } })).toBe(
      `<e><a>${DAY}T00:00:00</a><b>${DAY}T12:00:00</b></e>`,
    );
  });

  test('with a time zone is an Edm.DateTimeOffset, and in UTC in a calendar', async () => {
    const fields = { v: { type: 'dateTime', timeZone: 'Europe/Berlin' } };
    const calendar = { text: 'DTSTART:${v}', contentType: 'text/calendar' };
    expect(await sent('', `${DAY}T01:00`, { fields, body: 'json' })).toBe('{"v":"/Date(1896048000000+0000)/"}');
    expect(await sent('', `${DAY}T01:00`, { fields, body: calendar })).toBe('DTSTART:20300131T000000Z\r\n');
  });

  test('stays as it is in a value template, and for any other target', async () => {
    const plain = { target: { odata: false } };
    expect([
      await sent('date', DAY, setIn('{"v":""}', 'json', { template: '${value}' })),
      await sent('date', DAY, setIn('{"v":"/Date(0)/"}', 'json'), plain),
      await sent('date', DAY, { body: 'json' }, plain),
    ]).toEqual(Array(3).fill(`{"v":"${DAY}"}`));
  });

  test("on /ddc follows the template's sample", async () => {
    const { sent } = await start(NOTE);
    const form = { 'ddc.uri.template': 'data:,{"v":"/Date(0)/"}', 'ddc.profile.in': 'json' };
    expect(await sent({ ...form, ...op('set', 'v', DAY) })).toBe(`{"v":"${TICKS}"}`);
  });
});

describe('v4', () => {
  const V4 = { target: { odata: 4 } };

  test('names its version, and fetches a CSRF token only once the service has asked for one', async () => {
    const { submit, target, calls } = await start({ ...NOTE, headers: { 'sap-client': '1' } }, V4);
    await submit();
    expect(target.last.headers).toMatchObject({ 'odata-version': '4.0', 'odata-maxversion': '4.0' });
    target.reply = gateway;
    expect([(await submit()).status, (await submit()).status]).toEqual([200, 200]);
    expect(calls()).toEqual(['POST /Notes', 'POST /Notes', 'GET /', 'POST /Notes', 'POST /Notes']);
  });

  test("a change set's answers belong to their rows in whatever order they come", () => {
    const part = (id) => `--b\r\nContent-ID: ${id}\r\n\r\nHTTP/1.1 201 Created\r\n\r\nrow ${id}\r\n`;
    const replies = repliesIn({ ...BATCH_OK, body: Buffer.from(`${part(10)}${part(2)}--b--`) });
    expect(replies.map(({ body }) => String(body))).toEqual(['row 2', 'row 10']);
  });

  test("reply.errors leads an error's targets to their fields, and leaves other failures as they are", async () => {
    const form = {
      ...NOTE,
      fields: { v: {}, w: {} },
      body: { json: { A: { B: '${v}' }, B: '${w}' } },
      reply: { errors: 'error' },
    };
    const { submit, target } = await start(form, V4);
    const answer = (status, ...details) => {
      const body = JSON.stringify({ error: { code: 'E', message: 'Refused', details } });
      target.reply = () => ({ status, headers: { 'content-type': 'application/json' }, body });
      return submit({ v: 'a' });
    };
    const wrong = { message: 'Wrong', target: 'A/B' };
    const warning = { message: 'Odd', target: 'B', '@SAP__common.numericSeverity': 3 };
    expect((await answer(400, wrong, warning)).json).toMatchObject({
      message: 'Refused',
      errors: [{ field: 'v', code: 'target', message: 'Wrong' }],
    });
    expectError(await answer(400, { message: 'Row', target: 'Rows(7)/B' }), 424, 'target_rejected', /Refused. Row./);
    expectError(await answer(500, wrong), 502, 'target_failed', /Wrong/);
  });

  test('check warns of a dateTime that has no offset to send', async () => {
    const form = {
      ...NOTE,
      fields: { a: { type: 'dateTime' }, b: { type: 'dateTime', timeZone: 'UTC' } },
      body: 'json',
    };
    const { warnings } = await inspect({
      ...orderProject('http://127.0.0.1', { forms: 'forms' }, V4.target),
      'forms/f.yaml': form,
    });
    expect(warnings.filter((warning) => warning.includes('Give the field a timeZone'))).toHaveLength(1);
  });

  test('has no datetime', async () => {
    await expect(start({ ...NOTE, path: ['Notes({v:datetime})'] }, V4)).rejects.toThrow(/Write date or datetimeoffset/);
  });
});

describe('links and empty answers', () => {
  const ENTRIES = [
    'NamespaceMapping.a=http://www.w3.org/2005/Atom',
    'ListItemSelection=/a:feed/a:entry',
    'ItemAttribute.link=a:link/@href',
    'AssociatedItemAttribute.name={$link}/name',
  ];
  const feed = (base, inner) => ({
    body: `<feed xmlns="http://www.w3.org/2005/Atom" xml:base="${base}">${inner}</feed>`,
  });
  const NEXT = '<link rel="next" href="A(1)/B?p=2"/>';

  test.each([
    ['an OData feed', (url) => `${url}/api/`, { target: { odata: true } }, 'sap-client=200'],
    ['an OData feed behind a proxy', () => 'http://inner.invalid/sap/', { target: { odata: true } }, 'sap-client=200'],
    ['any feed', () => '/api/', { list: { paging: { next: "/a:feed/a:link[@rel='next']/@href" } } }, ''],
  ])('those of %s follow xml:base', async (_, baseFor, { list, ...options }, logon) => {
    const source = '/api/A(1)/B?sap-client=200';
    const { column, target, paths } = await startList(ENTRIES, { list: { source, ...list }, ...options });
    const entry = (id) => `<entry><link href="C(${id})"/></entry>`;
    target.reply = ({ url }) => {
      if (url.startsWith('/api/C')) return url.includes('(1)') ? { body: '<name>one</name>' } : { status: 204 };
      return feed(baseFor(target.url), url === source ? entry(1) + NEXT : entry(2));
    };
    expect(await column('name')).toEqual(['one', null]);
    const also = (mark) => logon && mark + logon;
    expect(paths().slice(1).sort()).toEqual([
      `/api/A(1)/B?p=2${also('&')}`,
      `/api/C(1)${also('?')}`,
      `/api/C(2)${also('?')}`,
    ]);
  });

  test('204 is an empty list, or the end of one', async () => {
    const list = { paging: { page: 'p' } };
    const { get, target } = await startList(['ListItemSelection=/a/b', 'ItemAttribute.id=.'], { list });
    target.reply = { status: 204 };
    expect((await get()).json).toEqual({ items: [], properties: {}, total: 0 });
    target.reply = ({ url }) => (url.includes('p=2') ? { status: 204 } : { body: '<a><b>1</b></a>' });
    expect((await get()).json.items).toEqual([{ id: '1' }]);
  });

  test('204 is no row for a read', async () => {
    const read = { target: 'shop', path: ['Boss'], profile: 'json' };
    const { submit, target } = await start({
      steps: [{ name: 'boss', read, ifNone: { field: 'v', message: 'None.' } }],
    });
    target.reply = { status: 204 };
    expect(problemsOf(await submit())).toEqual(['v: notFound']);
  });
});
