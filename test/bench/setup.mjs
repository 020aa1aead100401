// What the throughput benchmarks share: the cores, the target, and formsink with the job's project.
import { execFileSync } from 'node:child_process';
import { openSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { freePort } from '../support/system.mjs';
import { ddcFields, ID, project, VALUES } from './job.mjs';
import { startFormsink, startServer, writeProject } from './servers.mjs';

export const PINNED = ['taskset', '--cpu-list', '0'];
export const script = (name) => fileURLToPath(new URL(name, import.meta.url));

/** Moves this process, and so the load and the target, to the second core. What it starts later trusts the target. */
export async function startTarget() {
  execFileSync('taskset', ['--all-tasks', '--cpu-list', '--pid', '1', String(process.pid)]);
  const [port, securePort] = [await freePort(), await freePort()];
  const pem = join(writeProject({}), 'target.pem');
  const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout', pem];
  execFileSync(
    'openssl',
    ['req', '-x509', ...key, '-subj', '/CN=target', '-addext', 'subjectAltName=IP:127.0.0.1', '-out', pem],
    { stdio: 'ignore' },
  );
  process.env.NODE_EXTRA_CA_CERTS = pem;
  const origin = `http://127.0.0.1:${port}`;
  await startServer([process.execPath, script('target.mjs'), String(port), String(securePort), pem], origin);
  const at = (url) => ({
    url,
    ddc: { path: '/ddc', fields: ddcFields(url), expected: ID },
    form: { path: '/forms/entry', fields: VALUES, keyed: true, expected: ID },
    body: { path: '/forms/body', fields: VALUES, keyed: true, expected: ID },
  });
  return {
    origin,
    accepted: async () => Number(await (await fetch(origin)).text()),
    ...at(`${origin}/entries`),
    secure: at(`https://127.0.0.1:${securePort}/entries`),
  };
}

/** Its log goes to a file. */
export function startSink(target, { changes, ...options } = {}) {
  const folder = writeProject(project(target.url, changes));
  return startFormsink(folder, {
    prefix: PINNED,
    stdio: ['ignore', openSync(join(folder, 'log'), 'w'), 'inherit'],
    ...options,
  });
}

export function printTable(head, rows) {
  const line = (cells) => `| ${cells.join(' | ')} |`;
  console.log([line(head), `|---|${'---:|'.repeat(head.length - 1)}`, ...rows.map(line), ''].join('\n'));
}

export const whole = (number) => Math.round(number).toLocaleString('en');
