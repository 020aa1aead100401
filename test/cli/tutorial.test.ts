import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { listFiles } from '../../shared/base/settings/files.ts';
import { eventually, formsink, ROOT, run, startCommand } from '../support/cli.ts';
import { call } from '../support/client.ts';
import { exampleFiles, startExample } from '../support/examples.ts';
import { writeFiles, writeFolder } from '../support/project.ts';
import { startTarget } from '../support/target.ts';

const SAMPLES = 'http://127.0.0.1:9000';
const README = '../README';
const TICKET = { email: 'you@example.org', order: '1001', problem: 'The lid is cracked.' };
const FORM = { path: '/forms/ticket' };

const read = (...path) => readFileSync(join(...path), 'utf8');
const step = (number) => read(ROOT, 'docs/tutorial.md').split(/^## /m)[number];
const jsonIn = (text) => JSON.parse(/^```json\n(.*?)^```$/ms.exec(text)[1]);
const commandsIn = (text) => Array.from(text.matchAll(/^npx formsink (.*)/gm), ([, words]) => words.split(' '));
const pathsIn = (text) => Array.from(text.matchAll(/<(http:.*?)>/g), ([, url]) => new URL(url).pathname);

// The last --port wins, so a page's command runs as it is written, on a free port.
const listening = (cwd, words) => startCommand(cwd, [...words, '--port', '0'], { killSignal: 'SIGINT' });

/** Gives the origin of the sample APIs, which is another if port 9000 is taken. */
async function startSamples(cwd, words) {
  const demo = await listening(cwd, words);
  await eventually(() => demo.output).toContain('Ctrl+C');
  return /help desk's API is at (http:\/\/[^/]+)/.exec(demo.output)[1];
}

function retarget(cwd, origin) {
  writeFiles(cwd, { 'formsink.yaml': read(cwd, 'formsink.yaml').replaceAll(SAMPLES, origin) });
}

test.each([README, 'tutorial'])("%s shows the starter's form as it is", (page) => {
  expect(exampleFiles(page)['forms/ticket.yaml']).toBe(read(ROOT, 'templates/forms/ticket.yaml'));
});

test("the README's two files are a project, and its commands write and serve one that does the same", async () => {
  const cwd = writeFolder();
  const samples = await startSamples(cwd, ['demo']);
  const files = exampleFiles(README, 'A form for your API');
  const byHand = await startExample({ ...files, 'formsink.yaml': files['formsink.yaml'].replace(SAMPLES, samples) });
  const [init, serve] = commandsIn(read(ROOT, 'README.md').replace(/.*^## A form for your API$/ms, ''));
  await formsink(cwd, ...init);
  retarget(cwd, samples);

  for (const [index, sink] of [byHand, await listening(cwd, serve)].entries()) {
    expect((await sink.post(TICKET, FORM)).json.resultAttributeData).toEqual({ ticket: `${index + 1}` });
    const own = await sink.post({ 'ddc.method': 'delete', 'ddc.uri.target': `${samples}/helpdesk/tickets` });
    expect(own.status).toBe(403);
  }
});

test("the README's contact form is the demo's, and keeps and mails a message", async () => {
  const files = exampleFiles(README, 'A contact form');
  expect(files['forms/contact.yaml']).toBe(read(ROOT, 'services/demo/contact.yaml'));
  const cwd = writeFolder(files);
  const sink = await listening(cwd, ['serve']);
  const { json } = await sink.post({ email: 'you@example.org', message: 'Hello' }, { path: '/forms/contact' });
  expect(json.status).toBe('success');
  const mails = () => listFiles(cwd).filter((path) => /^mail\/.*\.eml$/.test(path));
  await eventually(mails).toHaveLength(1);
  expect(read(cwd, mails()[0])).toContain('Subject: Message from you@example.org');
});

test("the tutorial delivers a ticket, reads it back, and shows the API's error", async () => {
  const cwd = writeFolder();
  const [init, demo, serve, send] = commandsIn([1, 2, 3, 4].map(step).join(''));
  expect((await formsink(cwd, ...init)).stdout).toContain('/forms/ticket');
  const samples = await startSamples(cwd, demo);
  retarget(cwd, samples);
  const sink = await listening(cwd, serve);
  const [path, tickets] = pathsIn(step(3));

  expect((await sink.get(path)).text).toContain('Report a problem');
  expect((await sink.post(TICKET, { path })).json.status).toBe('success');

  const reply = jsonIn(step(4));
  expect(await sink.post({ ...TICKET, order: '42' }, { path })).toMatchObject({
    status: 422,
    json: { errors: [{ field: 'order', code: 'target', message: reply.errors[0].message }] },
  });
  const { code, stdout } = await formsink(cwd, ...send);
  expect([code, JSON.parse(/# Reply\n.*?\n\n(.*)# Read as/s.exec(stdout)[1])]).toEqual([1, reply]);
  expect((await call(samples + tickets)).json).toEqual(jsonIn(step(3)));
});

test("the tutorial goes on to the reader's own API", async () => {
  const api = await startTarget();
  api.reply = { status: 201, headers: { 'content-type': 'application/json' }, body: '{"id":7}' };
  const cwd = writeFolder();
  await formsink(cwd, 'init');
  writeFiles(cwd, {
    'formsink.yaml': exampleFiles('tutorial')['formsink.yaml'].replace('https://api.example.org', api.url),
  });
  for (const [file] of step(5).matchAll(/forms\/comment[\w.]*yaml/g)) rmSync(join(cwd, file));
  const [, name, token] = /^export (\w+)=(.*)/m.exec(step(5));
  const options = { cwd, env: { ...process.env, [name]: token } };

  for (const words of commandsIn(step(5))) {
    const before = api.requests.length;
    const outcome = await run(process.execPath, [join(ROOT, 'dist/services/cli/main.js'), ...words], options);
    expect(outcome).toMatchObject({ code: 0, stderr: '', stdout: expect.not.stringContaining(token) });
    expect(api.requests.length - before).toBe(words.includes('--send') ? 1 : 0);
  }
  expect(api.requests).toMatchObject([{ url: '/v1/tickets', headers: { authorization: `Bearer ${token}` } }]);
});

test("each row of the tutorial's table reads its answer", async () => {
  const api = await startTarget();
  const form = parse(exampleFiles('tutorial')['forms/ticket.yaml']);
  const results = [];
  for (const [, body, reply] of step(5).matchAll(/^\| `(\{.*?)`.*? \| `(.*?)`/gm)) {
    api.reply = { headers: { 'content-type': 'application/json' }, body };
    const sink = await startExample({
      'formsink.yaml': { targets: { api: { url: api.url } }, forms: 'forms' },
      'forms/ticket.yaml': { ...form, reply: parse(reply) },
    });
    results.push((await sink.post(TICKET, FORM)).json);
  }
  expect(results).toMatchObject([
    { status: 'success', resultAttributeData: { ticket: '7' } },
    { code: 'validation_failed', errors: [{ field: 'order', message: 'Order number is invalid' }] },
    { code: 'target_rejected', message: expect.stringContaining('We are closed.') },
    { code: 'target_rejected' },
  ]);
});
