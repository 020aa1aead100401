import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { isAbsolute, join, relative, sep } from 'node:path';
import { systemCode } from '../protocol/errors.ts';
import { decodeFile } from '../text/charset.ts';
import { MalformedError } from '../text/position.ts';
import type { Findings } from './problem.ts';

export function isInside(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route.split(sep)[0] !== '..' && !isAbsolute(route);
}

/**
 * The files below a folder, as sorted relative paths with forward slashes. Links are followed and names that start
 * with a dot are passed over: a Kubernetes volume is made of links into a hidden `..data` folder.
 */
export function listFiles(folder: string, ancestors: readonly string[] = []): string[] {
  const real = realpathSync(folder);
  if (ancestors.includes(real)) return [];
  const names = readdirSync(folder).filter((name) => !name.startsWith('.'));
  return names.sort().flatMap((name) => {
    const stats = statSync(join(folder, name), { throwIfNoEntry: false });
    if (!stats?.isDirectory()) return stats?.isFile() ? [name] : [];
    return listFiles(join(folder, name), [...ancestors, real]).map((path) => `${name}/${path}`);
  });
}

export function describeFileError(error: unknown): string {
  const code = systemCode(error);
  const causes: Readonly<Record<string, string>> = {
    ENOENT: 'does not exist',
    EACCES: 'may not be read',
    EISDIR: 'is a folder',
    ENOTDIR: 'is not a folder',
  };
  return causes[code] ?? `cannot be read (${code})`;
}

/** Reads a file that people write, with LF for every line end. */
export function readText(file: string, findings: Findings): { text: string; guessed: boolean } | undefined {
  try {
    const { text, guessed } = decodeFile(readFileSync(file));
    return { text: text.replace(/\r\n?/g, '\n'), guessed };
  } catch (error) {
    if (error instanceof MalformedError) return findings.problem({ file, line: error.position.line }, error.message);
    return findings.problem({ file, line: 1 }, `The file ${describeFileError(error)}.`);
  }
}
