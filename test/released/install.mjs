import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startTarget } from './target.mjs';

/** A scratch copy of a project, with the checkout as its `formsink` package and a target of its own. */
export async function install(project, checkout) {
  const cwd = mkdtempSync(join(tmpdir(), 'formsink-released-'));
  cpSync(project, cwd, { recursive: true });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(checkout, join(cwd, 'node_modules/formsink'));
  for (const name of ['express', '@types'])
    symlinkSync(join(checkout, 'node_modules', name), join(cwd, 'node_modules', name));
  const target = await startTarget();
  const remove = () => {
    target.stop();
    rmSync(cwd, { recursive: true, force: true });
  };
  return { cwd, env: { MOCK: target.url }, target, remove };
}
