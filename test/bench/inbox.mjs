// The inbox with 100,000 submissions, on both stores: the time for a page, and the memory for an export.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { encrypt, keyId } from '../../dist/shared/base/secret/encryption.js';
import { silentLogger } from '../../dist/shared/base/telemetry/log.js';
import { encodeContent } from '../../dist/shared/features/inbox/content.js';
import { termsOf } from '../../dist/shared/features/inbox/terms.js';
import { loadConfig } from '../../dist/shared/project/load.js';
import { Runtime } from '../../dist/shared/project/runtime.js';
import { freePort, query, startPostgres } from '../support/system.mjs';
import { median, megabytes, startFormsink, writeProject } from './servers.mjs';
import { printTable } from './setup.mjs';

const KEPT = 100_000;
const PER_TRANSACTION = 25_000;
const PER_INSERT = 100;
const TURNS = 7;
const DAY = 24 * 3600 * 1000;
const START = Date.now() - 100 * DAY;
const FORM = { fields: { email: { type: 'email' }, message: { multiline: true } }, keep: '365d' };
const headers = { authorization: 'Bearer the-admin-token', accept: 'text/html' };
const day = (number) => new Date(START + number * DAY).toISOString().slice(0, 10);

const PAGES = {
  Newest: {},
  'By form, 1 in 10': { form: 'order' },
  'By outcome, 1 in 100': { outcome: 'failed' },
  'The oldest day': { until: day(1) },
  'Page 1,990': { before: 500 },
  'Search, a word in all': { search: 'hello' },
  'Search, a word in the oldest only': { search: 'visitor0' },
};

/** Sealed and indexed as posts are, but inserted in bulk. Each has an address and a message of 40 words. */
async function fill(folder) {
  const runtime = new Runtime(await loadConfig(join(folder, 'formsink.yaml')), silentLogger());
  const keys = runtime.keyring.keys('store');
  const messages = Array.from({ length: 997 }, (_, n) => {
    const text = `Hello ${Array.from({ length: 39 }, (_, place) => `word${(n * 31 + place * 97) % 5000}`).join(' ')}`;
    return { text, terms: termsOf([text, 'example org'], keys) };
  });
  const submission = (n) => {
    const id = randomBytes(16).toString('hex');
    const message = messages[n % messages.length];
    const fields = { email: `visitor${n}@example.org`, message: message.text };
    const entries = Object.entries(fields).map(([name, text]) => [name, [text]]);
    const answers = entries.map(([name, words]) => ({ name, label: name, words }));
    const content = encodeContent({ version: 1, language: 'en', entries, fields, answers, files: [] });
    const row = {
      id,
      post: id,
      form: n % 10 === 0 ? 'order' : 'contact',
      outcome: n % 100 === 1 ? 'failed' : 'success',
      resends: 0,
      size: content.length + 1024,
      key_id: keyId(keys[0]),
      created_at: START + Math.floor((n / KEPT) * 100 * DAY),
      expires_at: START + 365 * DAY,
      terms: `${message.terms} ${termsOf([`visitor${n}`], keys)}`,
    };
    return { row, part: { id, name: 'content', sealed: encrypt(content, `submission ${id} content`, keys) } };
  };
  for (let first = 0; first < KEPT; first += PER_TRANSACTION)
    await runtime.store.transact(async ({ sql }) => {
      for (let start = first; start < first + PER_TRANSACTION; start += PER_INSERT) {
        const batch = Array.from({ length: PER_INSERT }, (_, n) => submission(start + n));
        await sql
          .insertInto('formsink_submissions')
          .values(batch.map(({ row }) => row))
          .execute();
        await sql
          .insertInto('formsink_submission_parts')
          .values(batch.map(({ part }) => part))
          .execute();
      }
    });
  await runtime.close();
}

async function timePage(admin, filter) {
  const started = performance.now();
  const response = await fetch(`${admin}/inbox`, { method: 'POST', headers, body: new URLSearchParams(filter) });
  assert.match(await response.text(), /visitor\d+@/);
  return performance.now() - started;
}

async function timeExport(admin, server, filter, expected) {
  const started = performance.now();
  let lines = 0;
  for await (const chunk of (await fetch(`${admin}/inbox/export?${new URLSearchParams(filter)}`, { headers })).body)
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines += 1;
  assert.equal(lines, expected + (filter.format === 'csv' ? 1 : 2));
  return `${((performance.now() - started) / 1000).toFixed(1)} s, ${megabytes(server.pid, 'VmHWM').toFixed(0)} MB`;
}

async function measure(store) {
  const port = await freePort();
  const admin = `http://127.0.0.1:${port}`;
  const settings = { forms: 'forms', store, secret: randomBytes(24).toString('hex') };
  const folder = writeProject({
    'formsink.yaml': { ...settings, admin: { port, token: 'the-admin-token' } },
    'forms/contact.yaml': FORM,
    'forms/order.yaml': FORM,
  });
  const started = performance.now();
  await fill(folder);
  console.error(`Filled ${store.split(':')[0]} in ${((performance.now() - started) / 1000).toFixed(0)} s.`);
  // As autovacuum would have, had they come in over a hundred days.
  if (store.startsWith('postgres')) await query(store, 'vacuum analyze');
  const server = await startFormsink(folder);
  const figures = {};
  for (const [name, filter] of Object.entries(PAGES)) {
    const times = [];
    for (let turn = 0; turn < TURNS; turn += 1) times.push(await timePage(admin, filter));
    figures[name] = `${median(times).toFixed(0)} ms`;
  }
  figures['Peak before any export'] = `${megabytes(server.pid, 'VmHWM').toFixed(0)} MB`;
  figures['Export 10,000 as CSV'] = await timeExport(admin, server, { format: 'csv', form: 'order' }, KEPT / 10);
  figures['Export 100,000 as CSV'] = await timeExport(admin, server, { format: 'csv' }, KEPT);
  figures['Export 100,000 as JSON'] = await timeExport(admin, server, { format: 'json' }, KEPT);
  await server.stop();
  return figures;
}

const onSqlite = await measure('sqlite:store.db');
const postgres = await startPostgres();
const onPostgres = await measure(await postgres.createDatabase()).finally(() => postgres.stop());
printTable(
  ['Request', 'SQLite', 'PostgreSQL'],
  Object.keys(onSqlite).map((name) => [name, onSqlite[name], onPostgres[name]]),
);
