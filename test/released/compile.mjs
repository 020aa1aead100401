import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { output } from './command.mjs';

const TSC = fileURLToPath(new URL('../../node_modules/.bin/tsc', import.meta.url));
const FLAGS = ['--strict', '--skipLibCheck', '--module', 'nodenext', '--target', 'es2023', '--types', 'node'];

/** Compiles an installed project's TypeScript against its formsink, and gives the line that its program prints. */
export async function compileAndRun({ cwd, env }) {
  await output(TSC, [...FLAGS, 'host.mts', 'types.mts'], { cwd });
  return /^host: .*/m.exec(await output(process.execPath, [join(cwd, 'host.mjs')], { cwd, env }))?.[0];
}
