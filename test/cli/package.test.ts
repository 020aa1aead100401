import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, run, startCommand } from '../support/cli.ts';
import { writeFolder } from '../support/project.ts';

const HOST = `
import express from 'express';
import { type Config, createApp, loadConfig, signFields } from 'formsink';

const config: Config = await loadConfig('formsink.yaml');
const signature: string = signFields(config, { 'ddc.method': 'delete', 'ddc.uri.target': 'http://127.0.0.1:9000/api/1' });
const server = express().use('/sink', createApp(config)).listen(0, '127.0.0.1', () => {
  const address = server.address();
  if (typeof address === 'object') console.log(\`listening on http://127.0.0.1:\${address?.port} \${signature}\`);
});
`;

test('the packed package installs elsewhere, serves its starter, and mounts in a typed Express app', {
  timeout: 300_000,
}, async () => {
  const cwd = writeFolder({ 'package.json': '{"type":"module"}', 'host.ts': HOST });
  // Packing the checkout itself would rebuild dist under the other tests.
  const { scripts, ...manifest } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const copy = writeFolder({ 'package.json': JSON.stringify(manifest) });
  for (const path of manifest.files) cpSync(join(ROOT, path), join(copy, path), { recursive: true });
  const packed = await run('npm', ['pack', '--silent', '--pack-destination', cwd], { cwd: copy });
  const tarball = `./${packed.stdout.trim().split('\n').at(-1)}`;
  expect(await run('npm', ['install', '--prefer-offline', '--no-audit', tarball], { cwd })).toMatchObject({ code: 0 });
  const bin = join(cwd, 'node_modules/.bin/formsink');
  expect((await run(bin, ['init'], { cwd })).code).toBe(0);
  const server = await startCommand(cwd, ['serve', '--port', '0'], { bin });
  expect((await server.get('/assets/formsink.css')).status).toBe(200);

  const flags = ['--strict', '--skipLibCheck', '--module', 'nodenext', '--target', 'es2023'];
  expect(await run(join(ROOT, 'node_modules/.bin/tsc'), [...flags, 'host.ts'], { cwd })).toMatchObject({
    code: 0,
    stdout: '',
  });
  const host = await startCommand(cwd, [], { bin: 'host.js' });
  expect((await host.get('/sink/state')).json).toEqual({ renderParameters: {}, sessionAttributes: {} });
});
