import { expect, test } from 'vitest';
import { findTarget } from '../../shared/io/target/match.ts';
import { targetSchema } from '../../shared/io/target/schema.ts';
import { compileTarget } from '../../shared/io/target/target.ts';

const targets = Object.entries({
  api: { url: 'http://shop.example/api' },
  admin: { url: 'http://shop.example/api/admin/', methods: ['get'] },
  tenants: { url: 'https://*.example.org/' },
  main: { url: 'https://www.example.org/', methods: ['get'] },
  reader: { url: 'http://twin.example/', methods: ['get'] },
  writer: { url: 'http://twin.example/', methods: ['post'] },
}).map(([name, settings]) => compileTarget(name, targetSchema.parse(settings), '.', () => undefined));

const match = (url, method = 'post') => findTarget(targets, new URL(url), method)?.name;

test.each([
  ['http://shop.example/api', 'api'],
  ['HTTP://SHOP.example:80/api/a?b=../../c', 'api'],
  ['http://shop.example/%61pi/a%2Fb', 'api'],
  ['http://shop.example/other/../api/a..b', 'api'],
  ['https://a.b.example.org/x', 'tenants'],
  ['http://twin.example/', 'writer'],
])('%s is in %s', (url, name) => expect(match(url)).toBe(name));

test.each([
  ...[
    '/apiary',
    '/API/x',
    '/api/../x',
    '/api/%2e%2E/x',
    '/api/.%2e/x',
    '/api\\..\\x',
    '/api/..%2fx',
    '/api/%2e%2e%5cx',
    '/api/%252e%252e%252fx',
  ]
    .concat(['/api/..;/x', '/api/..%20/x', '/api/..%00/x', '/api%2Fx', '//api/x', '/api;a/x'])
    .map((path) => `http://shop.example${path}`),
  ...[
    'http://shop.example:81/api/',
    'https://shop.example/api/',
    'http://user@shop.example/api/',
    'http://shop.example@other.example/api/',
  ],
  ...[
    'http://shop.example.other.example/api/',
    'https://example.org/',
    'https://notexample.org/',
    'https://a.example.org.other.example/',
  ],
  ...['https://*.example.org/', 'https://.example.org/', 'https://a.example.org:8443/'],
])('%s is in no target', (url) => expect(match(url)).toBeUndefined());

test.each(['admin/x', '%61dmin/x', 'ADMIN/x', '/admin/x', 'admin%2Fx', 'admin;a/x', '.%2Fadmin'])(
  "the inner target's methods hold for /api/%s",
  (path) => expect(match(`http://shop.example/api/${path}`)).toBeUndefined(),
);

test('an exact host comes before a wildcard', () => {
  expect([match('https://www.example.org/', 'get'), match('https://www.example.org/', 'post')]).toEqual([
    'main',
    undefined,
  ]);
});
