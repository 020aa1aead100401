import { existsSync, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { systemCode } from '#shared/base/result/errors.ts';
import { refusal } from '../refusal.ts';

/** Writes all or nothing. `created` must not exist, and `replaced` may. */
export function save(created: ReadonlyMap<string, string>, replaced?: { path: string; text: string }): void {
  const made: string[] = [];
  let current = '';
  const create = (path: string, text: string, mode?: number): void => {
    current = path;
    const folder = mkdirSync(dirname(path), { recursive: true });
    if (folder !== undefined) made.push(folder);
    if (!existsSync(path)) made.push(path);
    writeFileSync(path, text, { flag: 'wx', mode });
  };
  try {
    for (const [path, text] of created) create(path, text);
    if (replaced === undefined) return;
    const old = statSync(replaced.path, { throwIfNoEntry: false });
    const path = old ? realpathSync(replaced.path) : replaced.path;
    create(`${path}.importing`, replaced.text, old?.mode);
    renameSync(`${path}.importing`, path);
  } catch (error) {
    for (const path of made) rmSync(path, { recursive: true, force: true });
    throw refusal({ file: current, line: 1 }, `It cannot be written (${systemCode(error)}), so nothing was.`);
  }
}
