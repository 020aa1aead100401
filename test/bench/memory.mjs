// Peak memory and the slowest probe under large work, with the default limits. Each case has a server of its own.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import http from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { megabytes, startFormsink, writeProject } from './servers.mjs';

const MB = 1024 * 1024;
const TARGET_DELAY = 2000;
const entry = (n) =>
  `<entry><id>urn:${n}</id><title>Entry Ł${n}</title><summary>Text</summary><updated>2026-01-02T03:04:05Z</updated><author><name>A</name></author><category term="a"/><category term="b"/><link rel="self" href="/${n}"/><link rel="edit" href="/${n}/edit"/></entry>`;
const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const feed = (size) => `<feed xmlns="http://www.w3.org/2005/Atom">${times(size, entry).join('\n')}</feed>`;
const REPLIES = {
  '/large': Buffer.from(`<r><id>Ł</id><file>${'A'.repeat(24 * MB)}</file></r>`),
  '/feed/10000': Buffer.from(feed(10_000)),
  '/feed/29000': Buffer.from(feed(29_000)),
  '/rows': Buffer.from(JSON.stringify(times(95_000, (id) => ({ id, name: `Ł ${id}`, city: 'Kraków', open: true })))),
};

let uploadsArrived = 0;
const target = http.createServer((request, response) =>
  request.resume().on('end', async () => {
    if (request.url === '/slow') {
      await sleep(TARGET_DELAY);
      uploadsArrived += 1;
    }
    response.end(REPLIES[request.url]);
  }),
);
await once(target.listen(0, '127.0.0.1'), 'listening');
const api = `http://127.0.0.1:${target.address().port}`;

const fields = { file: { type: 'file' }, name: {} };
const project = (delivery) => ({
  'formsink.yaml': {
    profiles: 'profiles',
    forms: 'forms',
    targets: { api: { url: api, delivery, methods: ['get', 'post'] } },
    lists: {
      feed: { source: `${api}/feed/{size}`, profile: 'ibm.portal.atom', parameters: { size: {} } },
      rows: { source: `${api}/rows`, items: '.', values: { id: 'id', name: 'name', city: 'city' } },
    },
  },
  'profiles/p.properties': 'p.Name=p\np.ItemAttribute.file=/r/a/file\np.ItemAttribute.name=/r/a/name',
  'forms/template.yaml': {
    target: 'api',
    path: ['slow'],
    template: 'data:,<r><a><file/><name/></a></r>',
    profile: 'p',
    fields,
    operations: Object.keys(fields).map((field) => ({ action: 'set', attribute: field, field })),
  },
  'forms/json.yaml': { target: 'api', path: ['slow'], fields, body: { json: { a: { f: '${file}', n: '${name}' } } } },
  'forms/reply.yaml': {
    target: 'api',
    path: ['large'],
    fields: { name: {} },
    body: { xml: '<n>${name}</n>' },
    reply: { get: { id: '/r/id' } },
  },
});

async function post(form, file) {
  const data = new FormData();
  data.append('name', 'Łukasz');
  if (file) data.append('file', new Blob([file]), 'a.pdf');
  const encoded = new Response(data);
  const headers = { 'content-type': encoded.headers.get('content-type') };
  return { path: `/forms/${form}`, method: 'POST', headers, body: Buffer.from(await encoded.arrayBuffer()) };
}

const file = randomBytes(24 * MB);
const template = await post('template', file);
const json = await post('json', file);
const reply = await post('reply');
const longest = { path: '/lists/feed?size=29000&sortCriteria=title' };
const CASES = {
  '10 uploads of 24 MB, into an XML template, twice': { requests: times(10, () => template), rounds: 2 },
  '10 uploads of 24 MB, into a JSON body, twice': { requests: times(10, () => json), rounds: 2 },
  '10 uploads of 24 MB, queued and delivered': { requests: times(10, () => template), delivery: 'queued' },
  '32 posts with replies of 24 MB, twice': { requests: times(32, () => reply), rounds: 2 },
  '16 lists of 10,000 Atom entries': { requests: times(16, () => ({ path: '/lists/feed?size=10000' })) },
  '16 lists of 29,000 Atom entries, sorted': { requests: times(16, () => longest) },
  '16 lists of 95,000 JSON rows': { requests: times(16, () => ({ path: '/lists/rows' })) },
  '8 each of those uploads, replies and sorted lists': { requests: times(8, () => [json, reply, longest]).flat() },
};

/** The status, on a connection of its own. */
function send(server, { path, body, ...options }) {
  return new Promise((resolve, reject) => {
    const onAnswer = (answer) => answer.resume().on('end', () => resolve(answer.statusCode));
    http
      .request(server.url + path, { agent: false, ...options }, onAnswer)
      .on('error', reject)
      // An upload that has been refused may be cut off after its answer.
      .on('socket', (socket) => socket.on('error', reject))
      .end(body);
  });
}

/** The milliseconds that its main thread has computed. Other programs on the machine do not add to them. */
const busyTime = ({ pid }) => Number.parseInt(readFileSync(`/proc/${pid}/schedstat`, 'utf8'), 10) / 1e6;

async function measure({ requests, delivery = 'sync', rounds = 1 }) {
  const server = await startFormsink(writeProject(project(delivery)));
  const statuses = {};
  let slowest = 0;
  let busiest = 0;
  let running = true;
  const probing = (async () => {
    for (; running; await sleep(50)) {
      const [started, busyBefore] = [performance.now(), busyTime(server)];
      // One that the server drops for being held up too long still counts by its time.
      await send(server, { path: '/readyz' }).catch(() => undefined);
      slowest = Math.max(slowest, performance.now() - started);
      busiest = Math.max(busiest, busyTime(server) - busyBefore);
    }
  })();
  uploadsArrived = 0;
  for (let round = 0; round < rounds; round += 1) {
    const answers = await Promise.all(requests.map((each) => send(server, each).catch(({ code }) => code)));
    for (const status of answers) statuses[status] = (statuses[status] ?? 0) + 1;
  }
  for (let waits = 0; uploadsArrived < (statuses[202] ?? 0) && waits < 600; waits += 1) await sleep(100);
  running = false;
  await probing;
  const peak = megabytes(server.pid, 'VmHWM');
  await server.stop();
  const answers = Object.entries(statuses).map(([status, count]) => `${count} × ${status}`);
  return [`${peak.toFixed(0)} MiB`, `${slowest.toFixed(0)} ms`, `${busiest.toFixed(0)} ms`, answers.join(', ')];
}

console.log('| At once | Peak memory | Slowest `/readyz` | In CPU time | Answers |\n|---|--:|--:|--:|---|');
for (const [name, each] of Object.entries(CASES))
  if (new RegExp(process.argv[2] ?? '').test(name)) console.log(`| ${[name, ...(await measure(each))].join(' | ')} |`);
target.close();
