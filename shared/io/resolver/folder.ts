import { readFile, realpath, stat } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { SinkError, systemCode, tooLarge } from '#shared/base/result/errors.ts';
import { isInside } from '#shared/base/settings/files.ts';
import { percentDecodeText } from '#shared/base/text/percent.ts';
import type { Resolver, Resource } from './resolver.ts';

const NOT_THERE = ['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ELOOP'];

/** Serves files that were read at start. */
export function snapshotResolver(files: ReadonlyMap<string, Resource>): Resolver {
  return async (reference) => files.get(pathInFolder(reference).normalize());
}

/** Serves files as they are at the time of the post. */
export function folderResolver(folder: string, sizeLimit: number): Resolver {
  return async (reference) => {
    const path = join(folder, pathInFolder(reference));
    try {
      const file = await realpath(path);
      if (!isInside(await realpath(folder), file)) throw leavesFolder();
      const stats = await stat(file);
      if (stats.size > sizeLimit) throw tooLarge('The file is too large', 'response', sizeLimit);
      return stats.isFile() ? { bytes: await readFile(file) } : undefined;
    } catch (error) {
      if (NOT_THERE.includes(systemCode(error))) return undefined;
      throw error;
    }
  };
}

/** The relative path that a reference names. Hidden files count as outside the folder. */
function pathInFolder(reference: string): string {
  const path = posix.normalize(percentDecodeText(reference));
  if (/^\/|(^|\/)\.|[\\\0]/.test(path)) throw leavesFolder();
  return path;
}

function leavesFolder(): SinkError {
  return new SinkError('uri_not_allowed', 'The path leaves its folder.');
}
