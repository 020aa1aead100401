// Plain JavaScript, because the benchmarks and the chaos run use it outside the test runner.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import http from 'node:http';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';

const POSTGRES = '/usr/lib/postgresql';
const NOBODY = { uid: 65_534, gid: 65_534 };

/** Spawn options for a program that must not run as root. */
export const UNPRIVILEGED = process.getuid?.() === 0 ? NOBODY : {};

export function findProgram(...names) {
  const versions = existsSync(POSTGRES) ? readdirSync(POSTGRES).map((version) => join(POSTGRES, version, 'bin')) : [];
  const folders = [...versions, ...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

export async function freePort() {
  const server = http.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A PostgreSQL server of its own, on loopback. `crash` stops it as a power cut would. */
export async function startPostgres(initdb = findProgram('initdb')) {
  if (initdb === undefined) throw new Error('PostgreSQL is not installed.');
  const folder = mkdtempSync(join(tmpdir(), 'formsink-postgres-'));
  chmodSync(folder, 0o777);
  const run = (program, ...args) =>
    promisify(execFile)(join(dirname(initdb), program), ['-D', 'data', ...args], { cwd: folder, ...UNPRIVILEGED });
  const port = await freePort();
  const start = () => run('pg_ctl', 'start', '-w', '-l', 'log', '-o', `-h 127.0.0.1 -p ${port} -k ''`);
  const crash = () => run('pg_ctl', 'stop', '-w', '-m', 'immediate');
  await run('initdb', '-U', 'sink', '-A', 'trust', '-E', 'UTF8', '--no-sync', '--no-locale');
  await start();
  const urlOf = (name) => `postgres://sink@127.0.0.1:${port}/${name}`;
  let databases = 0;
  return {
    start,
    crash,
    async createDatabase() {
      const name = `test${++databases}`;
      await query(urlOf('postgres'), `create database ${name}`);
      return urlOf(name);
    },
    async stop() {
      await crash().catch(() => {});
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

export async function query(url, text, values) {
  const client = new pg.Client(url);
  await client.connect();
  return (await client.query(text, values).finally(() => client.end())).rows;
}
