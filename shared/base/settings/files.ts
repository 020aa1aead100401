import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { isAbsolute, join, relative, sep } from 'node:path';
import { systemCode } from '../result/errors.ts';
import { decodeFile } from '../text/charset.ts';
import { MalformedError, positionAt } from '../text/position.ts';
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

/** Whether the file's format provides for Latin-1, or it is only put up with. */
type Guess = 'standard' | 'tolerated';

function reportGuess(file: string, asUtf8: string, findings: Findings, guess: Guess): void {
  const place = { file, line: positionAt(asUtf8, asUtf8.indexOf('\ufffd')).line };
  const mixed = /[\u0080-\ufffc]/.test(asUtf8);
  if (mixed && guess === 'tolerated')
    findings.problem(place, 'This line is not UTF-8, and the encoding cannot be guessed. Save the file as UTF-8.');
  else if (mixed || guess === 'tolerated')
    findings.warning(place, 'This line is not UTF-8, so the file was read as Latin-1. Save it as UTF-8.');
}

export function readBytes(file: string, findings: Findings): Buffer | undefined {
  try {
    return readFileSync(file);
  } catch (error) {
    findings.problem({ file, line: 1 }, `The file ${describeFileError(error)}.`);
    return undefined;
  }
}

/** Reads a file that people write, with LF for every line end. */
export function readText(file: string, findings: Findings, guess: Guess): string | undefined {
  const bytes = readBytes(file, findings);
  if (bytes === undefined) return undefined;
  try {
    const { text, guessed } = decodeFile(bytes);
    if (guessed) reportGuess(file, bytes.toString(), findings, guess);
    return text.replace(/\r\n?/g, '\n');
  } catch (error) {
    if (!(error instanceof MalformedError)) throw error;
    findings.problem({ file, line: error.position.line }, error.message);
    return undefined;
  }
}
