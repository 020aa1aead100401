import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { eventually, start } from '../support/cli.ts';
import { call } from '../support/client.ts';
import { describeWith } from '../support/programs.ts';
import { writeFolder } from '../support/project.ts';
import { startSink } from '../support/sink.ts';
import { freePort } from '../support/system.mjs';
import { startTarget } from '../support/target.ts';

const JSON_TYPE = { 'content-type': 'application/json' };
const PROFILE = [
  'Name=person',
  'Type=BasicJSONSelection',
  'ListItemSelection=.',
  'ItemAttribute.city=city',
  'ItemAttribute.bio=bio',
];
const SCRIPT = `function callService() {
  const place = { pathParams: ['1'] };
  const { headers } = api.rest.v1.get('api', place);
  api.rest.v1.put('api', place, { 'If-Match': headers.etag }, {});
}`;
const PROXIES = {
  nginx: {
    mark: /^W\//,
    args: (folder) => ['-p', folder, '-e', 'stderr', '-c', 'proxy.conf'],
    config: (port, upstream) => `daemon off; master_process off; pid pid; events {} http { access_log off;
      ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${kind};`).join(' ')}
      gzip on; gzip_types application/json; server { listen 127.0.0.1:${port}; location / { proxy_pass ${upstream}; } } }`,
  },
  apache2: {
    mark: /-gzip"$/,
    args: (folder) => ['-d', folder, '-f', 'proxy.conf', '-X'],
    config: (port, upstream) =>
      [
        ...['mpm_event', 'authz_core', 'proxy', 'proxy_http', 'deflate'].map(
          (name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`,
        ),
        ...(process.getuid() === 0 ? ['User nobody', 'Group nogroup'] : []),
        ...['ServerName localhost', `Listen 127.0.0.1:${port}`, 'PidFile pid', 'ErrorLog error.log'],
        ...['SetOutputFilter DEFLATE', `ProxyPass / ${upstream}/`],
      ].join('\n'),
  },
};

/** One record, which takes a write under its ETag or under none. */
async function startApi() {
  const api = Object.assign(await startTarget(), { version: 1, weak: '', afterRead() {} });
  api.reply = ({ method, headers: { 'if-match': guard } }) => {
    if (guard !== undefined && guard !== `"v${api.version}"`) return { status: 412 };
    if (method !== 'GET') api.version += 1;
    const headers = { ...JSON_TYPE, etag: `${api.weak}"v${api.version}"` };
    if (method === 'GET') api.afterRead();
    return { headers, body: JSON.stringify({ city: 'Rome', bio: 'long enough to be compressed '.repeat(30) }) };
  };
  return api;
}

async function startPeople(url) {
  const save = { target: 'api', method: 'put', path: ['1'], body: 'json' };
  const fields = { city: {} };
  return startSink(
    writeFolder({
      'formsink.yaml': {
        ...{ profiles: 'profiles', forms: 'forms', targets: { api: { url } } },
        scripts: { folder: 'scripts', targets: ['api'] },
        data: {
          people: {
            public: true,
            source: url,
            record: `${url}/{id}`,
            profile: 'person',
            methods: ['get', 'put'],
            fields,
          },
        },
      },
      'profiles/person.properties': PROFILE.map((line) => `p.${line}`).join('\n'),
      'scripts/save.js': SCRIPT,
      'forms/script.yaml': { fields, steps: [{ name: 'save', script: 'save' }] },
      'forms/twice.yaml': {
        fields,
        steps: [
          { name: 'old', read: { target: 'api', path: ['1'], profile: 'person' } },
          { name: 'first', send: { ...save, ifMatch: 'old.ETag', resultHeaders: ['ETag'] } },
          { name: 'second', send: { ...save, ifMatch: 'first.ETag' } },
        ],
      },
    }),
  );
}

const put = async (url, etag?) => {
  const headers = { ...JSON_TYPE, ...(etag && { 'if-match': etag }) };
  return (await call(`${url}/data/people/1`, { method: 'PUT', headers, body: '{"city":"Oslo"}' })).status;
};

for (const [name, { mark, args, config }] of Object.entries(PROXIES))
  describeWith(name, `${name}, compressing`, (program) => {
    async function startProxy(upstream) {
      const port = await freePort();
      const folder = writeFolder({ 'proxy.conf': config(port, upstream) });
      chmodSync(folder, 0o777);
      start(program, args(folder));
      const url = `http://127.0.0.1:${port}`;
      await eventually(async () => (await call(`${url}/healthz`)).status).toBe(200);
      return url;
    }

    test("before the target, every write carries the target's true version", async () => {
      const api = await startApi();
      const sink = await startPeople(await startProxy(api.url));
      expect(await put(sink.url)).toBe(200);
      for (const form of ['twice', 'script']) await sink.post({ city: 'Oslo' }, { path: `/forms/${form}` });
      const guards = api.requests.filter(({ method }) => method === 'PUT').map(({ headers }) => headers['if-match']);
      expect(guards).toEqual(['"v1"', '"v2"', '"v3"', '"v4"']);
      api.afterRead = () => {
        api.version += 1;
      };
      expect(await put(sink.url)).toBe(412);
    });

    test("before formsink, a data page's ETag saves once", async () => {
      const url = await startProxy((await startPeople((await startApi()).url)).url);
      const { headers } = await fetch(`${url}/data/people/1`, { headers: { 'accept-encoding': 'gzip' } });
      const etag = headers.get('etag');
      expect(etag).toMatch(mark);
      expect([await put(url, etag), await put(url, etag)]).toEqual([200, 412]);
    });
  });

test('a version that was read while its ETag was weak still holds', async () => {
  const api = Object.assign(await startApi(), { weak: 'W/' });
  const sink = await startPeople(api.url);
  const { etag } = (await sink.get('/data/people/1')).headers;
  api.weak = '';
  expect([await put(sink.url, etag), await put(sink.url, etag)]).toEqual([200, 412]);
});
