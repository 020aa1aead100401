// npm run bench:growth [-- a word of a row's name]. What ten times the input costs, end to end on loopback. Each size runs in a server of its own.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import { join } from 'node:path';
import Libsql from 'libsql';
import { median, startFormsink, writeProject } from './servers.mjs';

const SIZES = [1000, 10_000];
const TURNS = 14;
const WARM_UP_TURNS = 3;
const entry = (n) =>
  `<entry><id>urn:${n}</id><title>Entry ${n}</title><summary>Text</summary><updated>2026-01-02T03:04:05Z</updated><author><name>A</name></author><category term="a"/><category term="b"/><link rel="self" href="/${n}"/><link rel="edit" href="/${n}/edit"/></entry>`;
const feed = (size) =>
  `<feed xmlns="http://www.w3.org/2005/Atom">${Array.from({ length: size }, (_, n) => entry(n)).join('\n')}</feed>`;
const feeds = Object.fromEntries(SIZES.map((size) => [`/feed/${size}`, feed(size)]));

const target = http.createServer((request, response) =>
  request.resume().on('end', () => response.end(feeds[request.url])),
);
await once(target.listen(0, '127.0.0.1'), 'listening');
const api = `http://127.0.0.1:${target.address().port}`;
const form = (fields) => ({ target: 'api', path: ['write'], fields, body: 'json' });
const namesOf = (size) => Array.from({ length: size }, (_, n) => `field${n}`);
const folder = writeProject({
  'formsink.yaml': {
    profiles: 'profiles',
    templates: 'templates',
    targets: { api: { url: api } },
    forms: 'forms',
    limits: { rate: false, fields: 30_000, values: 30_000 },
    trustProxy: 1,
    lists: { feed: { source: `${api}/feed/{size}`, profile: 'ibm.portal.atom', parameters: { size: {} } } },
  },
  'profiles/p.properties': [
    'p.Extends=ibm.portal.atom',
    'p.ItemAttribute.entries=//atom:entry',
    'p.ItemAttribute.lastTitle=string(/atom:feed/atom:entry[atom:link/@rel="edit"][last()]/atom:title)',
  ].join('\n'),
  ...Object.fromEntries(
    SIZES.map((size) => [
      `forms/fields${size}.yaml`,
      form(Object.fromEntries(namesOf(size).map((name) => [name, { required: true }]))),
    ]),
  ),
  'forms/rows.yaml': form({
    lines: { maxRows: 1000, fields: Object.fromEntries(namesOf(10).map((name) => [name, { required: true }])) },
  }),
  'forms/long.yaml': { ...form({ note: {} }), drafts: { keep: '1d' } },
  ...Object.fromEntries([1, ...SIZES].map((size) => [`templates/${size}.xml`, feed(size)])),
});

function post({ url = `${api}/write`, template = 1, operation, value, valueTemplate }) {
  const body = new FormData();
  const fields = {
    'ddc.method': 'post',
    'ddc.uri.target': url,
    'ddc.uri.template': `template:${template}.xml`,
    'ddc.profile.in': 'p',
    'ddc.itemattribute.operation.a': operation,
    'ddc.itemattribute.value.a': value,
    'ddc.itemattribute.template.a': valueTemplate,
  };
  for (const [name, content] of Object.entries(fields)) if (content) body.append(name, content);
  return ['/ddc', { method: 'POST', body }];
}

const CASES = {
  'split values, inserted before a node': (size) =>
    post({
      operation: 'action=addPredecessor,itemAttributeName=title,valueSeparator=;',
      value: 'tag;'.repeat(size),
      valueTemplate: '<category term="${value}"/>',
    }),
  'template entries, one set': (size) =>
    post({ template: size, operation: 'action=set,itemAttributeName=title', value: 'x' }),
  'template entries, all removed': (size) =>
    post({ template: size, operation: 'action=remove,itemAttributeName=entries' }),
  'reply entries, string() over predicates': (size) =>
    post({ url: `${api}/feed/${size}`, operation: 'action=get,itemAttributeName=lastTitle' }),
  'feed entries, listed and sorted with the full Atom profile': (size) => [
    `/lists/feed?size=${size}&sortCriteria=title`,
  ],
  'fields of a named form': (size) => [
    `/forms/fields${size}`,
    { method: 'POST', body: new URLSearchParams(namesOf(size).map((name) => [name, 'text'])) },
  ],
  'cells of a repeating group, in rows of ten': (size) => [
    '/forms/rows',
    {
      method: 'POST',
      body: new URLSearchParams(namesOf(size).map((_, n) => [`lines[${Math.floor(n / 10)}].field${n % 10}`, 'text'])),
    },
  ],
  'upload kilobytes': (size) =>
    post({ operation: 'action=set,itemAttributeName=summary', value: new Blob([Buffer.alloc(size * 1024)]) }),
};

async function time(server, [path, init]) {
  const started = performance.now();
  const response = await fetch(server.url + path, init);
  const text = await response.text();
  const ms = performance.now() - started;
  assert.ok(response.ok && !text.includes('"warnings"'), text.slice(0, 500));
  return ms;
}

// The sizes take turns, so that a slow spell of the machine meets both. A turn is the same amount of input for each,
// so that both are as warm, and its mean counts, so that both pay for their garbage.
async function measure(request) {
  const entrants = [];
  for (const size of SIZES)
    entrants.push({ size, post: request(size), server: await startFormsink(folder), means: [] });
  for (let turn = 0; turn < TURNS; turn += 1) {
    for (const { size, post, server, means } of entrants) {
      const count = SIZES.at(-1) / size;
      let total = 0;
      for (let done = 0; done < count; done += 1) total += await time(server, post);
      means.push(total / count);
    }
  }
  for (const { server } of entrants) await server.stop();
  return entrants.map(({ means }) => median(means.slice(WARM_UP_TURNS)));
}

// The time to start that many drafts, each from an address of its own, in a store that has none.
async function measureDrafts() {
  const server = await startFormsink(folder);
  const startAll = async (size) => {
    const started = performance.now();
    let count = 0;
    const visit = async () => {
      for (let own = count++; own < size; own = count++) {
        const headers = { 'x-forwarded-for': `10.0.${own >> 8}.${own & 255}` };
        await time(server, [
          '/forms/long/drafts',
          { method: 'POST', headers, body: new URLSearchParams({ note: 'text' }) },
        ]);
      }
    };
    await Promise.all(Array.from({ length: 16 }, visit));
    const ms = performance.now() - started;
    new Libsql(join(folder, '.formsink/store.db')).exec('pragma busy_timeout = 5000; delete from formsink_drafts');
    return ms;
  };
  await startAll(5000);
  const times = [await startAll(SIZES[0]), await startAll(SIZES[1])];
  await server.stop();
  return times;
}

const measures = [
  ...Object.entries(CASES).map(([name, request]) => [name, () => measure(request)]),
  ['drafts, all started', measureDrafts],
];
console.log('| Input | 1,000 | 10,000 | Ratio |\n|---|--:|--:|--:|');
for (const [name, run] of measures.filter(([each]) => each.includes(process.argv[2] ?? ''))) {
  const [small, large] = await run();
  const cells = [`${small.toFixed(0)} ms`, `${large.toFixed(0)} ms`, (large / small).toFixed(1)];
  console.log(`| ${name} | ${cells.join(' | ')} |`);
}
target.close();
