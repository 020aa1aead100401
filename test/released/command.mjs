// Runs a built checkout as its users do, so that the same code drives a release and today's build.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';

export const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

const binOf = (checkout) => join(checkout, readJson(checkout, 'package.json').bin.formsink);

/** Gives what the program printed, and rejects unless it exits with 0. */
export async function output(program, args, { cwd, env } = {}) {
  const options = { cwd, env: { ...process.env, ...env }, timeout: 50_000 };
  try {
    return (await promisify(execFile)(program, args, options)).stdout;
  } catch (error) {
    throw new Error(error.message + error.stdout);
  }
}

export function formsink(checkout, args, options) {
  return output(process.execPath, [binOf(checkout), ...args], options);
}

/** Starts `formsink serve`, and gives its two addresses. `clock` is the date that it believes. */
export async function serve(checkout, args, { cwd, env, clock }) {
  const preload = clock ? ['--import', new URL('./clock.mjs', import.meta.url).href] : [];
  const child = spawn(process.execPath, [...preload, binOf(checkout), 'serve', '--port', '0', ...args], {
    cwd,
    env: { ...process.env, ...env, CLOCK: clock },
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: 120_000,
    killSignal: 'SIGKILL',
  });
  const exited = once(child, 'close');
  const { url, admin } = await new Promise((resolve, reject) => {
    createInterface(child.stdout).on('line', (line) => line.includes('"listening"') && resolve(JSON.parse(line)));
    exited.then(([code]) => reject(new Error(`formsink serve exited with ${code}.`)), reject);
  });
  const stop = async () => {
    child.kill('SIGINT');
    await exited;
  };
  return { url, admin, stop };
}
