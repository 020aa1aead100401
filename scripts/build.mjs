// Compiles the server with tsc, and bundles what browsers load.
import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import { writeSchemas } from './schemas.mjs';

const typescript = dirname(createRequire(import.meta.url).resolve('typescript/package.json'));

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, [join(typescript, 'bin/tsc')], { stdio: 'inherit' });
chmodSync('dist/services/cli/main.js', 0o755);
await build({
  entryPoints: {
    'sink/formsink': 'services/sink/pages/formsink.css',
    'sink/formsink-form': 'services/element/formsink-form.ts',
    'sink/follow': 'services/element/follow.ts',
    'console/console': 'services/console/pages/console.css',
    'demo/demo': 'services/demo/demo.css',
  },
  outdir: 'dist/assets',
  bundle: true,
  minify: true,
  target: 'es2022',
});
await writeSchemas();
