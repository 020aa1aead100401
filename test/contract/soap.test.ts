import { describe, expect, test } from 'vitest';
import { eventually } from '../support/cli.ts';
import { SECRET } from '../support/project.ts';
import { expectError, startShop } from '../support/sink.ts';

const envelope = (body, header = '') =>
  `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/">${header}<s:Body>${body}</s:Body></s:Envelope>`;
const ASK = envelope('<ask/>');
const FAULT = envelope('<s:Fault><faultcode>s:Client</faultcode><faultstring>Größe.</faultstring></s:Fault>');
const include = (id) => `<x:Include xmlns:x="http://www.w3.org/2004/08/xop/include" href="cid:${id}"/>`;
const part = (id, content, ...headers) => [`Content-ID: <${id}>`, ...headers, '', content].join('\r\n');
const mtom = (parts, { status = 200, start = '; start="<root>"', end = '--b.1--' } = {}) => ({
  status,
  headers: { 'content-type': `Multipart/Related; type="application/xop+xml"${start}; boundary="b.1"` },
  body: Buffer.from(`${parts.map((each) => `--b.1\r\n${each}\r\n`).join('')}${end}`, 'latin1'),
});
const LATIN = 'Content-Type: application/xop+xml;\r\n charset=iso-8859-1; type="text/xml"';

async function start(form = {}, target = {}, config = {}) {
  const shop = await startShop({
    target,
    config: ({ url }) => ({
      forms: 'forms',
      lists: {
        rooms: {
          source: `${url}/api/`,
          method: 'post',
          body: ASK,
          items: '//room',
          values: { id: 'id' },
          public: true,
        },
      },
      ...config,
    }),
    files: {
      'forms/ask.yaml': { target: 'shop', fields: { a: {} }, body: { xml: ASK }, ...form },
      'forms/look.yaml': {
        fields: { a: {} },
        steps: [{ name: 'room', read: { target: 'shop', values: { id: '//id' } } }],
        result: { id: 'room.id' },
      },
    },
  });
  return {
    ...shop,
    ask: () => shop.sink.post({}, { path: '/forms/ask' }),
    look: () => shop.sink.post({}, { path: '/forms/look' }),
    list: () => shop.sink.get('/lists/rooms'),
    ddc: (xml = ASK) => shop.post({ 'ddc.uri.template': `data:,${xml}`, 'ddc.profile.in': undefined }),
  };
}

describe('a SOAP 1.1 request', () => {
  test('names its charset and has a SOAPAction, however it was made', async () => {
    const { ask, list, ddc, target } = await start();
    for (const send of [ask, list, ddc]) await send();
    expect(target.requests.map(({ headers }) => [headers['content-type'], headers.soapaction])).toEqual(
      Array(3).fill(['text/xml; charset=utf-8', '""']),
    );
    await ddc('<a/>');
    expect(target.last.headers.soapaction).toBeUndefined();
  });

  test("keeps the author's own headers", async () => {
    const { ask, ddc, target } = await start({ headers: { SOAPAction: 'bare' } }, { contentType: 'text/xml' });
    for (const send of [ask, ddc]) await send();
    expect(target.requests.map(({ headers }) => [headers['content-type'], headers.soapaction])).toEqual([
      ['text/xml', 'bare'],
      ['text/xml', '""'],
    ]);
  });

  test("leaves another actor's Security header alone", async () => {
    const wsse = 'http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd';
    const theirs = `<w:Security xmlns:w="${wsse}" s:actor="urn:gate"><w:UsernameToken/></w:Security>`;
    const auth = { type: 'wsse', username: 'web', password: 'hush' };
    const { ask, target } = await start(
      { body: { xml: envelope('<ask/>', `<s:Header>${theirs}</s:Header>`) } },
      { auth },
    );
    await ask();
    expect(target.last.body).toContain(`${theirs}<wsse:Security `);
    expect(target.last.body).not.toContain('Timestamp');
  });
});

describe('an MTOM reply', () => {
  const GET = { reply: { get: { id: '//id', scan: '//scan' } } };
  const BYTES = '\x00\xff\r\n--b.12\r\n\r\n';

  test('is read from its root part, with its attachments as base64', async () => {
    const { ask, list, look, target } = await start(GET);
    const root = envelope(`<room><id>Süd</id><scan>${include('a%40b')}</scan></room>`);
    target.reply = mtom([part('a@b', BYTES), part('root', root, LATIN)]);
    expect((await ask()).json.resultAttributeData).toEqual({ id: 'Süd', scan: btoa(BYTES) });
    expect([(await list()).json.items, (await look()).json.resultAttributeData]).toEqual([
      [{ id: 'Süd' }],
      { id: 'Süd' },
    ]);
  });

  test('that lacks an attachment gives a warning, not an empty value in silence', async () => {
    const { ask, target } = await start(GET);
    target.reply = mtom([part('root', envelope(`<scan>${include('gone')}</scan>`))]);
    expect((await ask()).json.warnings).toEqual([expect.stringContaining('lacks an attachment')]);
  });

  test('cannot outgrow its limit by naming one attachment many times', async () => {
    const { ask, target } = await start(GET, {}, { limits: { response: 4000 } });
    target.reply = mtom([
      part('root', envelope(`<scan>${include('a')}</scan>`.repeat(5))),
      part('a', 'x'.repeat(1000)),
    ]);
    expect((await ask()).json.warnings).toEqual([expect.stringContaining('limits.response')]);
  });

  test.each([
    ['under 200', mtom([part('root', FAULT, LATIN)])],
    ['under 500', mtom([part('root', FAULT, LATIN)], { status: 500 })],
    ['with no start and no end', mtom([part('x', FAULT, LATIN), part('y', '<a/>')], { start: '', end: '' })],
    ['in base64', mtom([part('root', btoa(FAULT), LATIN, 'Content-Transfer-Encoding: BASE64')])],
    [
      'in quoted-printable',
      mtom([part('root', FAULT.replace('ö', '=\r\n=F6'), LATIN, 'Content-Transfer-Encoding: quoted-printable')]),
    ],
    [
      'without its attachment',
      mtom([part('root', FAULT.replace('</s:F', `<detail>${include('a')}</detail>$&`), LATIN)]),
    ],
  ])('tells its fault %s', async (_, reply) => {
    const { ask, list, look, ddc, target } = await start(GET);
    target.reply = reply;
    for (const send of [ask, list, look, ddc]) expectError(await send(), 424, 'target_rejected', /^Größe\.$/);
  });

  test('with a fault fails a queued delivery', async () => {
    const { ask, sink, target } = await start({}, { delivery: 'queued' }, { store: 'sqlite:store.db', secret: SECRET });
    target.reply = mtom([part('root', FAULT, LATIN)]);
    const { deliveryId } = (await ask()).json;
    await eventually(async () => (await sink.get(`/deliveries/${deliveryId}`)).json.state).toBe('failed');
  });
});
