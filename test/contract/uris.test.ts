import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { order, writeFiles } from '../support/project.ts';
import { expectError, op, startShop } from '../support/sink.ts';
import { startTarget } from '../support/target.ts';

const shop = () =>
  startShop({
    config: { resolvers: { wcmrest: { folder: 'wcm' }, remote: { target: 'shop' } } },
    files: {
      'wcm/Library/my file': '<from-folder/>',
      'wcm/.hidden': '<hidden/>',
      'templates/parts/line.xml': '<?xml version="1.0"?>\n<line>${value}</line>\n',
      'templates/broken.xml': '<a>\n  <b>\n</a>',
      'private.xml': '<private/>',
    },
  });

test.each([
  ['wcmrest:Library/my%20file', '<from-folder/>'],
  ['template:parts/../order.xml', order()],
  ['data:,<a>#é 100%</a>', '<a>#é 100%</a>'],
  ['data:text/xml;charset=latin2,<a>%BF</a>', '<a>ż</a>'],
  [`data:;base64,${btoa('<a>b</a>')}`, '<a>b</a>'],
])('a template comes from %s', async (uri, expected) => {
  expect(await (await shop()).sent({ 'ddc.uri.template': uri })).toBe(expected);
});

test('a template comes over HTTP: compressed, redirected, or through a scheme', async () => {
  const { sent, target } = await shop();
  target.reply = ({ url }) =>
    url === '/api/old'
      ? { status: 302, headers: { location: 'new' } }
      : { headers: { 'content-encoding': 'gzip' }, body: gzipSync(`<a>${url}</a>`) };
  expect(await sent({ 'ddc.uri.template': `${target.url}/api/old` })).toBe('<a>/api/new</a>');
  expect(await sent({ 'ddc.uri.template': 'remote:A/b?c=d' })).toBe('<a>/api/A/b?c=d</a>');
});

test("a resolver's folder is read as it is now", async () => {
  const { sent, folder } = await shop();
  writeFiles(folder, { 'wcm/later': '<later/>' });
  expect(await sent({ 'ddc.uri.template': 'wcmrest:later' })).toBe('<later/>');
});

test('values and value templates come from URIs, each read once', async () => {
  const { sent, target } = await shop();
  target.reply = { body: 'a;<b>' };
  const uri = `${target.url}/api/value`;
  const fields = op(
    'addChild',
    'order,valueType=uri,templateType=uri,valueSeparator=;',
    [uri, uri, ''],
    'template:parts/line.xml',
  );
  expect(await sent(fields)).toBe(order(`<note>-</note>${'<line>a</line><line>&lt;b&gt;</line>'.repeat(2)}`));
  expect(target.requests.map(({ method }) => method)).toEqual(['GET', 'POST']);
});

test('no URI leaves its folder or target', async () => {
  const { post, folder, target } = await shop();
  const outsider = await startTarget();
  symlinkSync(join(folder, 'private.xml'), join(folder, 'wcm/link'));
  const inFolder = [
    '../private.xml',
    '%2e%2e/private.xml',
    '..%2Fprivate.xml',
    '..\\private.xml',
    join(folder, 'private.xml'),
    '.hidden',
    'a%00',
  ];
  const uris = [
    ...inFolder.flatMap((path) => [`wcmrest:${path}`, `template:${path}`]),
    ...[
      'wcmrest:link',
      'remote:../admin',
      'remote:..%2fadmin',
      `file://${folder}/private.xml`,
      'order.xml',
      'constructor:x',
    ],
    ...[`${outsider.url}/api/x`, `${target.url}/other`],
  ];
  for (const uri of uris) {
    const answer = await post({ 'ddc.uri.template': uri });
    expectError(answer, 403, 'uri_not_allowed');
    expect(answer.text).not.toContain(folder);
    expectError(await post(op('set', 'note,valueType=uri', uri)), 403, 'uri_not_allowed');
  }
  expect([...target.requests, ...outsider.requests]).toEqual([]);
});

test('a target that does not allow get is not read', async () => {
  const { post, target } = await startShop({ target: { methods: ['post'] } });
  expectError(await post({ 'ddc.uri.template': `${target.url}/api/x` }), 403, 'uri_not_allowed');
});

test('a template that cannot be had says why, and nothing is sent', async () => {
  const { post, target } = await shop();
  const reading = (uri) => post({ 'ddc.uri.template': uri });
  target.reply = ({ url }) => ({ status: Number(url.slice(5, 8)) });
  expectError(await reading('template:none.xml'), 400, 'template_not_found', /none\.xml/);
  expectError(await reading('wcmrest:Library'), 400, 'template_not_found');
  expectError(await reading(`${target.url}/api/404?key=k`), 400, 'template_not_found', /"\/api\/404"/);
  expectError(await reading('remote:500'), 502, 'target_failed');
  expectError(await reading('remote:403'), 424, 'target_rejected');
  expectError(await reading('template:broken.xml'), 400, 'bad_document', /line 3, column 4/);
  expectError(await reading('data:;base64,!'), 400, 'bad_parameter', /base64/);
  expect(target.requests.every(({ method }) => method === 'GET')).toBe(true);
});
