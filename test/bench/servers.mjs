// What the benchmarks share: a formsink process, a project folder, and medians.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { freePort } from '../support/system.mjs';

const BIN = fileURLToPath(new URL('../../dist/services/cli/main.js', import.meta.url));

// Each folder and each server has a listener that clears it away.
process.setMaxListeners(100);

export function writeProject(files) {
  const folder = mkdtempSync(join(tmpdir(), 'formsink-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), typeof content === 'string' ? content : JSON.stringify(content));
  }
  return folder;
}

/** Starts a command, and waits until `url` answers. The process ends with this one. */
export async function startServer([program, ...args], url, options = {}) {
  const started = performance.now();
  const child = spawn(program, args, { stdio: ['ignore', 'ignore', 'inherit'], ...options });
  const kill = () => child.kill('SIGKILL');
  process.on('exit', kill);
  const exited = once(child, 'exit').then(() => process.off('exit', kill));
  while (
    !(await fetch(url).then(
      ({ ok }) => ok,
      () => false,
    ))
  ) {
    if (child.exitCode !== null || performance.now() - started > 60_000)
      throw new Error(`${args.join(' ')} did not start`);
    await sleep(10);
  }
  return {
    pid: child.pid,
    startMs: performance.now() - started,
    stop: (signal = 'SIGKILL') => {
      child.kill(signal);
      return exited;
    },
  };
}

export async function startFormsink(folder, { bin = BIN, prefix = [], args = [], port, ...options } = {}) {
  const chosen = port ?? (await freePort());
  const url = `http://127.0.0.1:${chosen}`;
  const command = [
    ...prefix,
    process.execPath,
    bin,
    'serve',
    '--config',
    join(folder, 'formsink.yaml'),
    '--port',
    String(chosen),
    ...args,
  ];
  const again = (others) => startFormsink(folder, { bin, prefix, args: others, ...options });
  return { url, again, ...(await startServer(command, `${url}/readyz`, options)) };
}

/** VmRSS is resident memory now, and VmHWM its peak. Linux only. */
export function megabytes(pid, key) {
  return Number(new RegExp(`${key}:\\s+(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
}

export function median(numbers) {
  return numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)];
}
