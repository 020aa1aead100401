// Compiles the server with tsc, and bundles the command and what browsers load.
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import { writeLicences } from './licences.mjs';
import { writeSchemas } from './schemas.mjs';

const typescript = dirname(createRequire(import.meta.url).resolve('typescript/package.json'));

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, [join(typescript, 'bin/tsc')], { stdio: 'inherit' });
// Node takes longer to find and link some hundred modules than to run them. The libraries that parse what
// comes over the network stay outside, where npm can update them, unless a patch pins them anyway.
const BUNDLED = [
  '@xmldom/xmldom',
  'commander',
  'dot-properties',
  'fastest-levenshtein',
  'got',
  'intl-messageformat',
  'jsep',
  'lru-cache',
  'p-limit',
  'pino',
  'rate-limiter-flexible',
  'yaml',
  'zod',
];
// With it, package.json's `imports` lead to the source, and not to what tsc has made of it.
const SOURCE = ['formsink-source'];
// An `import` reads every member of node:http. On Node 24 three of them load undici, for 10 MB and 60 ms.
const requireHttp = {
  name: 'require-http',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:http$/ }, ({ path, kind }) =>
      kind === 'import-statement' ? { path, namespace: 'required' } : undefined,
    );
    bundler.onLoad({ filter: /^/, namespace: 'required' }, ({ path }) => ({
      contents: `module.exports = require('${path}');`,
    }));
  },
};
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const command = await build({
  entryPoints: ['services/cli/main.ts'],
  outdir: 'dist/services/cli',
  chunkNames: 'parts/[name]-[hash]',
  external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
  bundle: true,
  conditions: SOURCE,
  splitting: true,
  metafile: true,
  minifySyntax: true,
  plugins: [requireHttp],
  platform: 'node',
  format: 'esm',
  target: 'node20',
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
});
chmodSync('dist/services/cli/main.js', 0o755);
const assets = await build({
  entryPoints: {
    'sink/formsink': 'services/sink/pages/formsink.css',
    'sink/formsink-form': 'services/element/formsink-form.ts',
    'sink/follow': 'services/element/follow.ts',
    'console/console': 'services/console/pages/console.css',
    'demo/demo': 'services/demo/demo.css',
    'demo/contact': 'services/demo/contact.yaml',
    'demo/return': 'services/demo/return.yaml',
  },
  loader: { '.yaml': 'copy' },
  outdir: 'dist/assets',
  bundle: true,
  conditions: SOURCE,
  minify: true,
  metafile: true,
  target: 'es2022',
});
writeLicences([command.metafile, assets.metafile], 'dist/BUNDLED-LICENSES.txt');
await writeSchemas();
