import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { clientFor } from './client.ts';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const BIN = `${ROOT}dist/services/cli/main.js`;

export function run(program, args, options = {}) {
  return new Promise((resolve) => {
    execFile(program, args, { maxBuffer: 1 << 26, ...options }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
  });
}

export function formsink(cwd, ...args) {
  return run(process.execPath, [BIN, ...args], { cwd });
}

/** Starts a program that is killed when the test ends. */
export function start(program, args, options = {}) {
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
  const running = { child, output: '', exited: once(child, 'close') };
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (data) => {
      running.output += data;
    });
  }
  onTestFinished(async () => {
    child.kill(options.killSignal ?? 'SIGKILL');
    await running.exited;
  });
  return running;
}

export function eventually(read) {
  return expect.poll(read, { timeout: 30_000, interval: 50 });
}

/** Runs a command that listens, and gives a client for the first URL that it prints. */
export async function startCommand(cwd, args, { bin = BIN, prefix = [], ...options } = {}) {
  const [program, ...words] = [...prefix, process.execPath, bin, ...args];
  const running = start(program, words, { cwd, ...options });
  const address = /http:\/\/127\.0\.0\.1:\d+/;
  const ready = /(listening|demo is at|courier running).*\n/;
  await eventually(() => running.output).toMatch(ready);
  const line = running.output.split('\n').find((each) => ready.test(`${each}\n`));
  return Object.assign(running, clientFor(address.exec(line)?.[0]), { admin: /"admin":"([^"]+)"/.exec(line)?.[1] });
}
