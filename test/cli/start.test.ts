import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/cli.ts';

const PARTS = join(ROOT, 'dist/services/cli/parts');
const ONLY_WHEN_USED = /^(kysely|libsql|pg|nodemailer|jose|libxml2-wasm|quickjs|xslt-processor|@opentelemetry\/sdk)/;

/** The packages that a part of the bundle loads before it runs. */
function packagesOf(file, seen = new Set()) {
  if (seen.has(file)) return [];
  seen.add(file);
  const imports = Array.from(readFileSync(file, 'utf8').matchAll(/^(?:import [^;]*?from |import )"([^"]+)";$/gm));
  return imports.flatMap(([, name]) => (name.startsWith('.') ? packagesOf(join(dirname(file), name), seen) : name));
}

test('serve starts without the libraries that only some projects use', () => {
  const serve = readdirSync(PARTS).find((name) => name.startsWith('serve-'));
  const packages = packagesOf(join(PARTS, serve));
  expect([packages.includes('express'), packages.filter((name) => ONLY_WHEN_USED.test(name))]).toEqual([true, []]);
});
