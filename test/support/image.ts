import { chmodSync, cpSync, mkdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { ROOT, run } from './cli.ts';

/** Carries out the Dockerfile's steps in folders below `root`, as no container engine can be assumed. */
export async function buildImage(root) {
  const image = { folder: '', entrypoint: [], user: '' };
  const stages = {};
  for (const line of readFileSync(join(ROOT, 'Dockerfile'), 'utf8').split('\n')) {
    const [instruction, ...words] = line.split(' ');
    if (instruction === 'FROM') {
      image.folder = join(root, words[2] ?? 'image');
      stages[words[2]] = image.folder;
      mkdirSync(join(image.folder, 'app'), { recursive: true });
    } else if (instruction === 'COPY') {
      const from = words[0].startsWith('--from=') ? stages[words.shift().slice('--from='.length)] : ROOT;
      const destination = words.pop();
      for (const source of words) {
        const to = join(image.folder, 'app', destination === './' ? source : destination);
        // An earlier stage is not needed again, and copying its node_modules would take seconds.
        if (from === ROOT) cpSync(join(from, source), to, { recursive: true, verbatimSymlinks: true });
        else renameSync(join(from, source), to);
      }
    } else if (instruction === 'RUN') {
      const env = { ...process.env, NODE_ENV: '', npm_config_prefer_offline: 'true', npm_config_audit: 'false' };
      expect(await run('sh', ['-c', words.join(' ')], { cwd: join(image.folder, 'app'), env })).toMatchObject({
        code: 0,
      });
    } else if (instruction === 'ENTRYPOINT') {
      image.entrypoint = JSON.parse(words.join(' '));
    } else if (instruction === 'USER') {
      image.user = words[0];
    }
  }
  return image;
}

/** Lays a ConfigMap out as the kubelet does: flat, read-only, and made of links. */
export function mountConfigMap(folder, data) {
  mkdirSync(join(folder, '..2026_01_01'), { recursive: true });
  symlinkSync('..2026_01_01', join(folder, '..data'));
  for (const [name, content] of Object.entries(data)) {
    writeFileSync(join(folder, '..2026_01_01', name), content, { mode: 0o444 });
    symlinkSync(`..data/${name}`, join(folder, name));
  }
}

export function mountWritable(folder) {
  mkdirSync(folder, { recursive: true });
  chmodSync(folder, 0o777);
}
