/** @module-tag slow */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MULTIPART, multipart, pairs } from '../support/client.ts';
import { inspect, ORDER_PROFILE, order } from '../support/project.ts';
import { mutationsOf, seeded, textFrom } from '../support/seeded.ts';
import { op, startShop } from '../support/sink.ts';

const XML = [
  '<a>',
  '</a>',
  '<a/>',
  '<x:a',
  ' b="',
  '"',
  '>',
  '/>',
  ' xmlns="',
  ' xmlns:x="',
  'xml',
  'xmlns',
  ':',
  '&e;',
  '&#',
  ';',
  '<![CDATA[',
  ']]>',
  '<!--',
  '-->',
  '<?',
  '?>',
  '${value}',
];
const DOCUMENT = Buffer.from(
  `<?xml version="1.0"?><!DOCTYPE order [<!ENTITY e "<b c='&f;'/>"><!ENTITY f "&#233;">]><?p q?>${order('<note x:a="&f;" xmlns:x="u">&e;<![CDATA[x]]></note><!--c-->')}`,
);
const OPERATION = [
  'action=',
  'set',
  'addChild',
  'remove',
  'get',
  ',',
  '=',
  ' ',
  'itemAttributeName=',
  'note',
  'order',
  'id',
  'valueSeparator=',
  'valueType=uri',
  '__proto__',
];
const URI = [
  'template:',
  'data:',
  'folder:',
  'order.xml',
  ',',
  ';base64',
  ';charset=',
  '%',
  '%00',
  '%2e',
  '/',
  '..',
  '\\',
  '?',
  '#',
  '<a/>',
];

/** Whatever is posted gets a result, and never our own failure. */
async function expectNoCrash(arbitrary, send, runs = 400) {
  const shop = await startShop({ config: { limits: { rate: false }, resolvers: { folder: { folder: 'templates' } } } });
  await fc.assert(
    fc.asyncProperty(typeof arbitrary === 'function' ? arbitrary(shop) : arbitrary, async (input) => {
      const { status, json } = await send(shop, input);
      expect({ status, log: shop.sink.log.at(-1)?.failure }).toEqual({
        status: expect.not.toBeOneOf([500]),
        log: undefined,
      });
      expect(json.status).toMatch(/success|error/);
    }),
    seeded(runs),
  );
}

// Without a target URL no mutation can aim a request anywhere.
const aimless = {
  'ddc.method': 'post',
  _charset_: 'gbk',
  ...op('set', 'note', { bytes: 'x', filename: 'é', type: 'a/b; charset=utf-8' }),
  'ddc.state.operation.a': 'action=add,renderParameterName=a',
  'ddc.state.value.a': 'é',
  'ddc.signature': '',
};

test('damaged multipart bodies', () =>
  expectNoCrash(
    mutationsOf(multipart(aimless)),
    ({ sink }, body) => sink.raw(body, { 'content-type': MULTIPART }),
    1000,
  ));

test('damaged urlencoded bodies', () =>
  expectNoCrash(mutationsOf(Buffer.from(String(new URLSearchParams(pairs(aimless))))), ({ sink }, body) =>
    sink.raw(body, { 'content-type': 'application/x-www-form-urlencoded' }),
  ));

test('operation strings', () =>
  expectNoCrash(textFrom(OPERATION), ({ post }, text) =>
    post({ 'ddc.itemattribute.operation.a': `action=addChild,${text}`, 'ddc.itemattribute.value.a': 'a,b' }),
  ));

test('URIs, redirects and signatures', () =>
  expectNoCrash(
    fc.tuple(
      fc.constantFrom('ddc.uri.template', 'ddc.uri.redirect', 'ddc.signature'),
      fc.constantFrom('', ...URI),
      textFrom(URI),
    ),
    ({ post }, [name, ...text]) => post({ [name]: text.join('') }),
  ));

test('paths inside a target', () =>
  expectNoCrash(textFrom(URI), ({ post, target }, path) => post({ 'ddc.uri.target': `${target.url}/api/${path}` })));

test('value templates', () =>
  expectNoCrash(textFrom(XML), ({ post }, markup) => post(op('addChild', 'order', ']]>', `<a${markup}`)), 1000));

test('damaged templates', () =>
  expectNoCrash(
    mutationsOf(DOCUMENT),
    ({ post }, bytes) =>
      post({ 'ddc.uri.template': `data:;base64,${bytes.toString('base64')}`, ...op('addChild', 'order', '<a/>') }),
    1000,
  ));

test('damaged replies', () =>
  expectNoCrash(mutationsOf(DOCUMENT), ({ post, target }, body) => {
    target.reply = { body };
    return post(op('get', 'note'));
  }));

test.each([
  ['p/a.properties', ORDER_PROFILE],
  [
    'formsink.yaml',
    'profiles: p\nlimits: { body: 1MB, rate: 5/s }\ntargets:\n  a: &a\n    url: http://a.example/\n    auth: { type: bearer, token: t }\n  b: *a\n',
  ],
])('a damaged %s gives a configuration or problems with lines', async (name, valid) => {
  await fc.assert(
    fc.asyncProperty(mutationsOf(Buffer.from(valid)), async (bytes) => {
      const { config, problems } = await inspect({
        'formsink.yaml': 'profiles: p\ntargets: {}',
        'p/a.properties': '',
        [name]: bytes,
      });
      expect(config === undefined).toBe(problems.length > 0);
      for (const problem of problems) expect(problem).toMatch(/^[\w./]+:\d+: ./);
    }),
    seeded(300),
  );
});
