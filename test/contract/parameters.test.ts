import { expect, test } from 'vitest';
import { pairs } from '../support/client.ts';
import { order } from '../support/project.ts';
import { expectError, op, startShop } from '../support/sink.ts';

test('keywords match in any case, with white space around them', async () => {
  const { sent, target } = await startShop();
  const body = await sent({
    'action.uri': ' DDC:operation:blp:ibm.portal.ddc.xml\n',
    'ddc.method': [' PUT ', 'PUT'],
    'ddc.uri.target': `\n  ${target.url}/api/orders/1 `,
    'ddc.uri.template': ' TEMPLATE:order.xml ',
    'ddc.profile.in': ' order ',
    'ddc.itemAttribute.operation.A': ' ACTION = Set ,\n itemattributename = note , VALUETYPE=Text',
    'ddc.itemattribute.value.A': ' kept ',
    submit: 'Send',
  });
  expect([target.last.method, target.last.url, body]).toEqual(['PUT', '/api/orders/1', order('<note> kept </note>')]);
});

test.each([
  'valueSeparator=;,,action=addChild,itemAttributeName=note',
  'action=addChild,valueSeparator=;,,itemAttributeName=note',
  'action=addChild,itemAttributeName=note,valueSeparator=;,',
  'action=addChild,valueSeparator=,;, itemAttributeName=note',
])('a comma can be a separator: %s', async (operation) => {
  const { sent } = await startShop();
  expect(await sent({ 'ddc.itemattribute.operation.a': operation, 'ddc.itemattribute.value.a': 'a,b;c' })).toBe(
    order('<note>-abc</note>'),
  );
});

test('a urlencoded post is read as a multipart one is', async () => {
  const { sink, form, target } = await startShop();
  const body = `${new URLSearchParams(pairs(form(op('set', 'note'))))}&&ddc.itemattribute.value.set-note=%C5%BC+%2B=100%&flag`;
  await sink.raw(body, { 'content-type': 'application/x-www-form-urlencoded' });
  expect(target.last.body).toContain('<note>ż +=100%</note>');
});

test.each([
  [{ 'ddc.method': undefined }, /ddc\.method is missing/],
  [{ 'ddc.method': 'get' }, /ddc\.method must be post, put, delete or patch/],
  [{ 'ddc.method': ['post', 'put'] }, /ddc\.method was sent twice/],
  [{ 'ddc.method': { bytes: 'post', filename: 'a' } }, /must be text/],
  [{ 'ddc.uri.target': '/api/orders' }, /absolute/],
  [{ 'action.uri': 'ddc:other' }, /action\.uri/],
  [{ 'ddc.profile.inn': 'x' }, /"ddc\.profile\.inn".*Did you mean "ddc\.profile\.in"/],
  [{ 'ddc.itemattribute.values.a': 'x' }, /Did you mean "ddc\.itemattribute\.value\.a"/],
  [op('set', 'note,colour=red'), /"colour"/],
  [op('put', 'note'), /action in ddc\.itemattribute\.operation\.put-note/],
  [op('set', 'note,action=get'), /action twice/],
  [op('set', 'note,valueSeparator=;'), /only with the add actions/],
  [{ 'ddc.itemattribute.operation.a': 'action=set' }, /needs itemAttributeName/],
  [
    { ...op('set', 'note'), 'ddc.itemattribute.value.set-nite': 'would be lost' },
    /set-nite has no .*Did you mean "set-note"/,
  ],
  [{ ...op('set', 'note', 'x'), 'ddc.profile.in': undefined }, /ddc\.profile\.in is missing/],
  [{ ...op('set', 'note', 'x'), 'ddc.uri.template': '' }, /ddc\.uri\.template is missing/],
  [{ 'ddc.resultheaders': 'ETag, Location' }, /one header name/],
  [{ 'ddc.state.operation.a': 'action=set,renderParameterName=a,condition=maybe' }, /condition/],
])('a mistake is named, with the passback: %j', async (fields, message) => {
  const { post, target } = await startShop();
  const answer = await post({ ...fields, 'ddc.passback.row': '7' });
  expectError(answer, 400, 'bad_parameter', message);
  expect(answer.json).toMatchObject({ passbackData: { row: '7' }, resultAttributeData: {}, resultHeaderData: {} });
  expect(target.requests).toEqual([]);
});

test('an unknown profile is named, for the reply too', async () => {
  const { post } = await startShop();
  expectError(await post({ 'ddc.profile.out': 'ordre' }), 400, 'unknown_profile', /"ordre".*"order"/);
});

test('other media types, methods and paths get a result', async () => {
  const { sink } = await startShop();
  expectError(await sink.raw('a=b', { 'content-type': 'text/plain' }), 415, 'unsupported_media_type');
  expectError(
    await sink.raw('', { 'content-type': 'application/x-www-form-urlencoded', 'content-encoding': 'gzip' }),
    415,
    'unsupported_media_type',
  );
  for (const path of ['/ddc', '/nowhere', '/assets/%zz', '/assets/../package.json', '/metrics', '/sign'])
    expectError(await sink.get(path), 404, 'not_found');
  expect([(await sink.get('/healthz')).status, (await sink.get('/readyz')).status]).toEqual([200, 200]);
});
