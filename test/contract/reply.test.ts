import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { order } from '../support/project.ts';
import { expectError, op, startShop } from '../support/sink.ts';
import { freePort } from '../support/system.mjs';

const SOAP_11 =
  '<e:Envelope xmlns:e="http://schemas.xmlsoap.org/soap/envelope/"><e:Body><e:Fault><faultcode>e:Client</faultcode><faultstring> No stock </faultstring></e:Fault></e:Body></e:Envelope>';
const SOAP_12 =
  '<Envelope xmlns="http://www.w3.org/2003/05/soap-envelope"><Header/><Body><Fault><Code><Value>Sender</Value></Code><Reason><Text xml:lang="en">No stock</Text></Reason></Fault></Body></Envelope>';

test('the result holds attributes, passback and headers', async () => {
  const { post, target } = await startShop({ target: { headers: { 'X-Key': 'k3y' }, allowUnsigned: true } });
  target.reply = {
    status: 201,
    headers: { ETag: '"1"', 'Set-Cookie': 'a=b', 'X-Key': 'k3y' },
    body: order('<line>a<b>c</b></line><line/><note/>', '81'),
  };
  const { status, json } = await post({
    ...Object.assign({}, ...['id', 'lines', 'lineCount', 'state', 'missing', 'note'].map((name) => op('get', name))),
    'ddc.passback.one': '1',
    'ddc.passback.many': ['a', 'b'],
    'ddc.passback.__proto__': 'p',
    'ddc.resultheaders': ['eTAG', 'Location', 'set-cookie', 'X-Key', 'constructor'],
  });
  expect(status).toBe(200);
  expect(json).toEqual({
    status: 'success',
    httpStatusCode: 201,
    resultAttributeData: { id: '81', lines: 'ac', lineCount: '2', state: 'new', missing: '', note: '' },
    passbackData: JSON.parse('{"one":"1","many":["a","b"],"__proto__":"p"}'),
    resultHeaderData: { eTAG: '"1"' },
  });
});

test('ddc.profile.out reads the reply', async () => {
  const { post, target } = await startShop();
  target.reply = { body: '<entry xmlns="http://www.w3.org/2005/Atom"><id>urn:1</id></entry>' };
  expect((await post({ 'ddc.profile.out': 'ibm.portal.atom', ...op('get', 'id') })).json.resultAttributeData).toEqual({
    id: 'urn:1',
  });
});

test.each([
  [204, 200, undefined],
  [303, 200, undefined],
  [301, 424, 'target_rejected'],
  [304, 424, 'target_rejected'],
  [401, 424, 'target_rejected'],
  [429, 424, 'target_rejected'],
  [500, 502, 'target_failed'],
])('status %i is answered with %i', async (theirs, ours, code) => {
  const { post, target } = await startShop();
  target.reply = { status: theirs, headers: { location: '/api/next' } };
  const { status, json } = await post({ 'ddc.resultheaders': 'Location' });
  expect([status, json.code, json.httpStatusCode, json.resultHeaderData]).toEqual([
    ours,
    code,
    theirs,
    { Location: '/api/next' },
  ]);
  expect(target.requests).toHaveLength(1);
});

test.each([
  [200, SOAP_11],
  [500, SOAP_11],
  [400, SOAP_12],
  [200, Buffer.from(`\ufeff${SOAP_12}`, 'utf16le')],
])('a SOAP fault under %i is an error with its message', async (status, body) => {
  const { post, target } = await startShop();
  target.reply = { status, body };
  expectError(await post({}), 424, 'target_rejected', /^No stock$/);
});

test("a Fault element that is not SOAP's own is no error", async () => {
  const { post, target } = await startShop();
  target.reply = { body: SOAP_11.replaceAll('e:Fault', 'Fault') };
  expect((await post({})).json.status).toBe('success');
});

test('no reply gives no status, and shows no address', async () => {
  const url = `http://127.0.0.1:${await freePort()}`;
  const { post } = await startShop({ target: { url } });
  const answer = await post({ 'ddc.uri.target': url });
  expectError(answer, 502, 'target_unreachable', /^The target could not be reached\.$/);
  expect(answer.json).not.toHaveProperty('httpStatusCode');
});

test('a target that hangs times out', async () => {
  const { post, target } = await startShop({ target: { timeout: '300ms' } });
  target.reply = () => undefined;
  expectError(await post({}), 504, 'target_timeout');
});

describe('a reply is read', () => {
  const text = order('', 'é€');
  test.each([
    [
      'with a UTF-8 mark, whatever the header says',
      Buffer.from(`\ufeff${text}`),
      { 'content-type': 'text/xml; charset=koi8-r' },
    ],
    ['in UTF-16BE', Buffer.from(`\ufeff${text}`, 'utf16le').swap16(), {}],
    [
      "by the header's charset before the declaration",
      Buffer.from(`<?xml version="1.0" encoding="UTF-8"?>${order('', '\xe9\xa4')}`, 'latin1'),
      { 'content-type': 'text/xml;charset="ISO-8859-15";' },
    ],
    [
      'by the declaration',
      Buffer.from(`<?xml version='1.0' encoding='windows-1252'?>${order('', '\xe9\x80')}`, 'latin1'),
      {},
    ],
    ['with entities', `<!DOCTYPE order [<!ENTITY e "é&#8364;">]>${order('', '&e;')}`, {}],
    ['from gzip', gzipSync(text), { 'content-encoding': 'gzip' }],
    ['from deflate', deflateSync(text), { 'content-encoding': 'deflate' }],
    ['from brotli', brotliCompressSync(text), { 'content-encoding': 'br' }],
  ])('%s', async (_, body, headers) => {
    const { post, target } = await startShop();
    target.reply = { body, headers };
    expect((await post(op('get', 'id'))).json).toMatchObject({ resultAttributeData: { id: 'é€' } });
  });
});

test.each([
  ['empty', { status: 204 }, /empty/],
  ['ill-formed', { body: '<a>\n<b></a>' }, /line 2, column 7/],
  [
    'too large once decompressed',
    { headers: { 'content-encoding': 'gzip' }, body: gzipSync(Buffer.alloc(5e6)) },
    /limits\.response/,
  ],
  ['damaged gzip', { headers: { 'content-encoding': 'gzip' }, body: 'not gzip' }, /damaged/],
  [
    'cut short',
    (_, response) => void response.writeHead(201, { 'content-length': 99 }).write('<a>', () => response.destroy()),
    /cut short/,
  ],
  ['never finished', (_, response) => void response.writeHead(201).write('<a>'), /in time/],
])('an accepted request whose reply is %s is success with a warning', async (_, reply, warning) => {
  const { post, target } = await startShop({ config: { limits: { response: '1MB' } }, target: { timeout: '1s' } });
  target.reply = reply;
  expect((await post(op('get', 'state'))).json).toMatchObject({
    status: 'success',
    resultAttributeData: { state: 'new' },
    warnings: [expect.stringMatching(warning)],
  });
});
