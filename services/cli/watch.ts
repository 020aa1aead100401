import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { messageOf } from '#shared/base/result/errors.ts';
import { listFiles } from '#shared/base/settings/files.ts';
import { describeProblem } from '#shared/base/settings/problem.ts';
import type { Config } from '#shared/project/config.ts';
import { findConfigFile, inspectProject } from '#shared/project/load.ts';

const INTERVAL_MILLISECONDS = 300;

/**
 * Hands each good new configuration to `apply`, for as long as the process runs. It polls: change events miss an
 * editor's save by rename on some systems, and a Kubernetes volume's swap of links on all.
 */
export async function watchProject(
  file: string,
  first: Config,
  log: Logger,
  apply: (config: Config) => void,
): Promise<never> {
  let good = first;
  let folders = foldersOf(first);
  let seen = fingerprint(file, folders);
  for (;;) {
    await sleep(INTERVAL_MILLISECONDS, undefined, { ref: false });
    const current = fingerprint(file, folders);
    if (current === seen) continue;
    seen = current;
    try {
      const { config, problems, flaws, schemaFiles = [] } = await inspectProject(file);
      // A template that was broken already is no reason to refuse other changes.
      const known = good.warnings.map(describeProblem);
      const faults = [...problems, ...flaws.filter((problem) => !known.includes(describeProblem(problem)))];
      folders = [
        ...new Set([...folders, ...(config ? foldersOf(config) : schemaFiles), ...faults.map((fault) => fault.file)]),
      ];
      if (config === undefined || faults.length > 0) throw new Error(faults.map(describeProblem).join('\n'));
      good = { ...config, warnings: [...config.warnings, ...flaws] };
      apply(good);
      log.info('reloaded');
    } catch (error) {
      log.error({ problems: messageOf(error).split('\n') }, 'not reloaded: the last good configuration stays');
    }
  }
}

function foldersOf({ folder, schemaFiles, settings: { profiles, templates, forms, scripts } }: Config): string[] {
  return [profiles, templates, forms, scripts?.folder, ...schemaFiles].flatMap((path) =>
    path === undefined ? [] : resolve(folder, path),
  );
}

function fingerprint(file: string, paths: readonly string[]): string {
  const stamps = (path: string): string[] => {
    try {
      const stats = statSync(path);
      return stats.isDirectory()
        ? listFiles(path).flatMap((each) => stamps(join(path, each)))
        : [`${path} ${stats.mtimeMs} ${stats.size}`];
    } catch {
      return [];
    }
  };
  return [...new Set([findConfigFile(file), ...paths].flatMap(stamps))].sort().join('\n');
}
