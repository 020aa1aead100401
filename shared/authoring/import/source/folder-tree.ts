import { type Dirent, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';

/**
 * The folder whose files a description may refer to: its own. Sets such as UBL come as folders side by side, so the
 * one above counts if it has nothing but folders that have nothing but schemas.
 */
export function folderTreeOf(file: string): string {
  const own = dirname(file);
  const above = dirname(own);
  return holdsOnly(above, (entry) => isFolderOfSchemas(above, entry)) ? above : own;
}

function isFolderOfSchemas(parent: string, entry: Dirent): boolean {
  const folder = join(parent, entry.name);
  return (
    entry.isDirectory() &&
    holdsOnly(folder, (each) => (each.isFile() ? /\.(xsd|wsdl)$/i.test(each.name) : isFolderOfSchemas(folder, each)))
  );
}

function holdsOnly(folder: string, isWanted: (entry: Dirent) => boolean): boolean {
  try {
    return readdirSync(folder, { withFileTypes: true }).every(isWanted);
  } catch {
    return false;
  }
}
