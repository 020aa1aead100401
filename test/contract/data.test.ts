import { Validator } from '@seriousme/openapi-schema-validator';
import { describe, expect, test } from 'vitest';
import { formsink } from '../support/cli.ts';
import { call } from '../support/client.ts';
import { exampleFiles } from '../support/examples.ts';
import { problemsOf } from '../support/forms.ts';
import { startIssuer } from '../support/identity.ts';
import { inspect, orderProject } from '../support/project.ts';
import { expectError, startShop } from '../support/sink.ts';

const PROFILE = [
  'Name=person',
  'ListItemSelection=//person',
  'ItemAttribute.id=@id',
  ...['City', 'zip', 'owner'].map((name) => `ItemAttribute.${name}=${name}`),
]
  .map((line) => `p.${line}`)
  .join('\n');
const person = (id, city, owner = 'u1', zip = '') =>
  `<person id="${id}"><City>${city}</City><zip>${zip}</zip><owner>${owner}</owner><secret>s</secret></person>`;
const pageAt = (url, more) => ({
  source: `${url}/api/people`,
  record: `${url}/api/people/{id}`,
  profile: 'person',
  public: true,
  ...more,
});
const WRITABLE = {
  methods: ['get', 'put', 'delete'],
  fields: { City: { required: true }, zip: { type: 'germanPostcode', required: { when: 'City == "Bonn"' } } },
  insert: { template: 'template:person.xml', id: 'id' },
};

/** A target that has no ETags. */
async function start(more = {}, { files, config } = {}) {
  const shop = await startShop({
    config: ({ url }) => ({ data: { people: pageAt(url, more) }, ...config?.(url) }),
    files: { 'profiles/p.properties': PROFILE, 'templates/person.xml': person('', '', ''), ...files },
  });
  const records = new Map([
    ['1', person(1, 'Ulm')],
    ['2', person(2, '&lt;i&gt;&amp;amp;&amp;#65;', 'u2')],
  ]);
  shop.target.reply = ({ method, url, body }) => {
    const id = url.split('/')[3];
    if (method === 'PUT') records.set(id, body.replace(/^<\?.*\n/, ''));
    if (method === 'DELETE') records.delete(id);
    if (id === undefined) return { body: `<all>${[...records.values()].join('')}</all>` };
    return method === 'GET' && !records.has(id) ? { status: 404 } : { body: records.get(id) };
  };
  const send = (method, id, body, headers) =>
    call(`${shop.sink.url}/data/people/${id}`, {
      method,
      headers: { 'content-type': 'application/json', ...headers },
      body: method === 'PUT' ? JSON.stringify(body) : undefined,
    });
  return { ...shop, records, send, get: (path = '', headers = {}) => shop.sink.get(`/data/people${path}`, headers) };
}

test('it reads pages and records in three formats, and does not write unless allowed', async () => {
  const { get, send, target } = await start();
  expect((await get('?pageSize=1&pageNumber=2')).json).toMatchObject({
    total: 2,
    items: [{ id: '2', City: '<i>&amp;&#65;' }],
  });
  expect((await get('/1')).json).toEqual({ id: '1', City: 'Ulm', zip: '', owner: 'u1' });
  expect((await get('/1?format=csv')).text).toContain('1,Ulm,,u1');
  expect((await get('/1?format=xml')).text).toContain('<attribute name="City">Ulm<');
  expectError(await get('/9'), 404, 'not_found');
  expectError(await get('/..%2Fx'), 400, 'bad_parameter');
  for (const method of ['PUT', 'DELETE']) expectError(await send(method, 1, {}), 404, 'not_found');
  expect(target.requests.every(({ method }) => method === 'GET')).toBe(true);
});

describe('PUT', () => {
  test('merges into the stored document, or inserts', async () => {
    const { send, records } = await start(WRITABLE);
    expect([(await send('PUT', 1, { zip: '89073', id: '1' })).status, records.get('1')]).toEqual([
      200,
      person(1, 'Ulm', 'u1', '89073'),
    ]);
    await send('PUT', 1, { zip: null, City: '<&>' });
    expect(records.get('1')).toBe(person(1, '&lt;&amp;&gt;').replace('<zip></zip>', '<zip/>'));
    expect([(await send('PUT', 7, { City: 'Kiel' })).status, records.get('7')]).toEqual([
      201,
      expect.stringContaining('id="7"><City>Kiel'),
    ]);
  });

  test('validates before it reads, and after it merges', async () => {
    const { send, target } = await start(WRITABLE);
    expect([problemsOf(await send('PUT', 1, { zip: 'x' })), target.requests]).toEqual([['zip: postcode'], []]);
    expect(problemsOf(await send('PUT', 1, { City: 'Bonn' }))).toEqual(['zip: required']);
    expect(problemsOf(await send('PUT', 7, { zip: '89073' }))).toEqual(['City: required']);
    expect(problemsOf(await send('PUT', 1, { owner: 'me', secret: 'x' }))).toEqual([
      'owner: readOnly',
      'secret: readOnly',
    ]);
    expect(target.requests.every(({ method }) => method === 'GET')).toBe(true);
  });

  test('and DELETE refuse a stale version and a foreign site', async () => {
    const { get, send, records } = await start(WRITABLE);
    const current = { 'if-match': (await get('/1')).headers.etag };
    expect((await send('PUT', 1, { City: 'Kiel' }, current)).status).toBe(200);
    for (const [method, id, headers, message] of [
      ['PUT', 1, current, /has changed/],
      ['DELETE', 1, current, /has changed/],
      ['PUT', 1, { 'if-none-match': '*' }, /exists already/],
      ['PUT', 9, { 'if-match': '*' }, /no such record/],
    ])
      expectError(await send(method, id, { City: 'Jena' }, headers), 412, 'precondition_failed', message);
    expectError(await send('DELETE', 1, {}, { origin: 'https://evil.example' }), 403, 'origin_not_allowed');
    expect([(await send('DELETE', 1)).status, (await send('DELETE', 1)).status, [...records.keys()]]).toEqual([
      200,
      404,
      ['2'],
    ]);
  });

  test('without ETags at the target, two writes of one version do not both win', async () => {
    const { get, send } = await start(WRITABLE);
    const current = { 'if-match': (await get('/1')).headers.etag };
    const answers = await Promise.all(['A', 'B', 'C'].map((City) => send('PUT', 1, { City }, current)));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 412, 412]);
  });
});

test('a user reaches only the records with their claim', async () => {
  const issuer = await startIssuer();
  const { get, send, records, folder } = await start(
    { ...WRITABLE, public: undefined, access: 'signedIn', writeAccess: { roles: 'editor' }, claims: { owner: 'sub' } },
    {
      config: (url) => ({ identity: issuer.identity, targets: { shop: { url: `${url}/api/` }, login: issuer.target } }),
    },
  );
  const [reader, editor] = [await issuer.as(), await issuer.as({ roles: ['editor'] })];
  expectError(await get(), 401, 'unauthenticated');
  expect((await get('', reader)).json).toMatchObject({ total: 1, items: [{ id: '1' }] });
  expectError(await send('PUT', 1, { City: 'x' }, reader), 403, 'forbidden');
  for (const method of ['GET', 'PUT', 'DELETE'])
    expectError(await send(method, 2, { City: 'x' }, editor), 404, 'not_found');
  expect(problemsOf(await send('PUT', 7, { City: 'x', owner: 'u2' }, editor))).toEqual(['owner: readOnly']);
  await send('PUT', 7, { City: 'x' }, editor);
  expect([records.get('7'), records.get('2')]).toEqual([
    expect.stringContaining('<owner>u1<'),
    expect.stringContaining('amp;'),
  ]);
  const api = JSON.parse((await formsink(folder, 'openapi')).stdout);
  expect([await new Validator().validate(api), api.paths['/data/people/{id}'].put.security]).toEqual([
    { valid: true },
    [{ user: [] }],
  ]);
});

const stylesheetOf = (body) => `<!DOCTYPE xsl:stylesheet [<!ENTITY nbsp "&#160;">]>
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:key name="id" match="item" use="attribute[@name='id']"/>
  <xsl:template match="attribute[contains(., '&amp;amp;')]">odd</xsl:template>
  <xsl:template match="/"><r>${body}</r></xsl:template>
</xsl:stylesheet>`;

describe('a shaped answer', () => {
  const { 'cities.xsl': stylesheet } = exampleFiles('lists');
  const shaped = (more, method = 'xml') =>
    start(more, { files: { 'cities.xsl': stylesheet.replace('<xsl:template', `<xsl:output method="${method}"/>$&`) } });

  test('keeps text as text, and has no other format', async () => {
    const { get } = await shaped({ xslt: 'cities.xsl' });
    expect((await get()).text).toBe('<cities><city>Ulm</city><city>&lt;i&gt;&amp;amp;&amp;#65;</city></cities>');
    expectError(await get('?format=json'), 400, 'bad_parameter');
  });

  // The expected results are xsltproc's.
  test.each([
    ['&amp;#65; &#x1F600;<a t="&amp;#65; &#128512;"/>', '&amp;#65; 😀<a t="&amp;#65; 😀"/>'],
    ['<td>&nbsp;</td> <td>a<![CDATA[ <b> ]]>c\r\n</td>', '<td>\u00a0</td><td>a &lt;b&gt; c\n</td>'],
    [`<xsl:value-of select="count(//attribute[contains(., '&amp;amp;')])"/>`, '1'],
    [`<xsl:apply-templates select="//attribute[@name='City']"/>`, 'Ulmodd'],
    [`<xsl:value-of select="count(key('id', string(//attribute[@name='id'])))"/>`, '1'],
  ])("reads the stylesheet's own text exactly: %j", async (body, expected) => {
    const { get } = await start({ xslt: 'own.xsl' }, { files: { 'own.xsl': stylesheetOf(body) } });
    expect((await get()).text).toBe(`<r>${expected}</r>`);
  });

  test("follows the stylesheet's declared encoding", async () => {
    const file = Buffer.from(`<?xml version="1.0" encoding="ISO-8859-2"?>${stylesheetOf('\xa3\xf3d\xbc')}`, 'latin1');
    const { get } = await start({ xslt: 'own.xsl' }, { files: { 'own.xsl': file } });
    expect((await get()).text).toBe('<r>Łódź</r>');
  });

  test('as HTML is sandboxed, and as text is not escaped', async () => {
    const { headers } = await (await shaped({ xslt: 'cities.xsl' }, 'html')).get();
    expect([headers['content-type'], headers['content-security-policy']]).toEqual([
      'text/html; charset=utf-8',
      expect.stringMatching(/^sandbox;/),
    ]);
    expect((await (await shaped({ xslt: 'cities.xsl' }, 'text')).get('/2')).text).toBe('<i>&amp;&#65;');
  });

  test.each([
    [{ resultXPath: 'count(//item)' }, '2'],
    [{ resultXPath: "//attribute[@name='City']/text()" }, 'Ulm\n<i>&amp;&#65;'],
    [
      { xslt: 'cities.xsl', resultXPath: '//city[1]' },
      '<?xml version="1.0" encoding="UTF-8"?>\n<result><city>Ulm</city></result>',
    ],
  ])('%j', async (more, expected) => {
    expect((await await (await shaped(more)).get()).text).toBe(expected);
  });
});

test.each([
  [{ public: undefined }, /either access or public: true/],
  [{ public: false }, /either access or public: true/],
  [{ public: undefined, access: 'signedIn' }, /identity section/],
  [{ methods: ['put'] }, /needs fields/],
  [{ ...WRITABLE, fields: { Citty: {} } }, /Citty.*City/],
  [{ ...WRITABLE, fields: { id: {} } }, /either a field, a claim or the id/],
  [{ record: 'http://127.0.0.1:1/api/people' }, /record: The source has no \{id\}/],
  [{ resultXPath: '//[' }, /resultXPath/],
  [{ xslt: 'templates/order.xml' }, /not xsl:stylesheet/],
  [{ xslt: 'broken.xsl' }, /^broken.xsl:5: .*Write a literal &/],
  [{ xslt: 'none.xsl' }, /^none.xsl:1: The file does not exist/],
  [{ xslt: 'key.xsl' }, /Give key\(\) its value as a string/],
])('check refuses %j', async (more, message) => {
  const url = 'http://127.0.0.1:1';
  const { problems } = await inspect({
    ...orderProject(url, { data: { people: pageAt(url, more) } }),
    'profiles/p.properties': PROFILE,
    'broken.xsl': stylesheetOf('a & b'),
    'key.xsl': stylesheetOf(`<xsl:copy-of select="key('id', //attribute)"/>`),
  });
  expect(problems).toContainEqual(expect.stringMatching(message));
});
