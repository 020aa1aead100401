import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { afterAll, beforeAll, describe, test } from 'vitest';
import { freePort } from '../../support/system.mjs';

const LONGEST_START = 240_000;

/** Every byte value, and line breaks of each kind: a file that any decoding would damage. */
export const BINARY = Buffer.concat([
  Buffer.from(Array.from({ length: 4096 }, (_, index) => index % 256)),
  Buffer.from('\r\n--\n\r'),
]);
export const AWKWARD = `Zażółć "gęślą" & 'jaźń'; a, b \\ 100% + \${x} 日本語`;

/**
 * A suite with one server, which gets that server's `url` and `folder` once its tests run. Without the `files` of
 * the server's packages it is skipped, or fails under CI=true.
 */
export function describeServer({ title, files, start }, suite) {
  const missing = files.find((file) => !existsSync(file));
  if (missing !== undefined) {
    const reason = `"${title}" needs ${missing}, which is not installed or not readable.`;
    if (process.env.CI !== 'true') process.stderr.write(`Skipped: ${reason}\n`);
    return test.skipIf(process.env.CI !== 'true')(title, { tags: 'slow' }, () => {
      throw new Error(reason);
    });
  }
  return describe(title, { tags: 'slow' }, () => {
    const server = new Server();
    beforeAll(async () => {
      server.port = await freePort();
      server.url = `http://127.0.0.1:${server.port}`;
      server.folder = mkdtempSync(join(tmpdir(), 'formsink-server-'));
      await start(server);
    }, LONGEST_START);
    afterAll(() => server.stop());
    suite(server);
  });
}

class Server {
  port = 0;
  url = '';
  folder = '';
  #programs = [];
  #output = '';

  /** Runs a program to its end. */
  async run(program, args, options = {}) {
    const [code] = await this.#spawn(program, args, options).exited;
    if (code !== 0) throw new Error(`${program} failed:\n${this.#output}`);
  }

  /** Starts a program, and waits until `probe` no longer throws. */
  async launch(program, args, probe, options = {}) {
    const { child } = this.#spawn(program, args, options);
    while (child.exitCode === null && child.signalCode === null) {
      try {
        return await probe();
      } catch {
        await setTimeout(100);
      }
    }
    throw new Error(`${program} did not start:\n${this.#output}`);
  }

  async stop() {
    for (const { child } of this.#programs) child.kill('SIGKILL');
    await Promise.allSettled(this.#programs.map(({ exited }) => exited));
    if (this.folder) rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  #spawn(program, args, { env, cwd = this.folder }) {
    const child = spawn(program, args, { cwd, env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (data) => {
        this.#output = (this.#output + data).slice(-4000);
      });
    }
    const running = { child, exited: once(child, 'exit') };
    this.#programs.push(running);
    return running;
  }
}

/** A call of the test's own, which must succeed. */
export async function ask(url, options = {}) {
  const response = await fetch(url, options);
  if (!response.ok) throw new Error(`${url} answered ${response.status}: ${await response.text()}`);
  return response;
}

export const basic = (user, password) => ({ authorization: `Basic ${btoa(`${user}:${password}`)}` });
