import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';

const BUILT = new URL('../../dist/services/cli/tune-v8.js', import.meta.url);

test('V8 knows every option that serve gives it', () => {
  const script = `import('${BUILT}').then(({ tuneV8 }) => tuneV8())`;
  const { status, stdout, stderr } = spawnSync(process.execPath, ['--eval', script], { encoding: 'utf8' });
  expect({ status, said: stdout + stderr }).toEqual({ status: 0, said: '' });
});
