import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const packageFolder = dirname(createRequire(import.meta.url).resolve('formsink/package.json'));

/** A file that ships in the package, whether this code runs from its source or from dist. */
export function packageFile(path: string): string {
  return join(packageFolder, path);
}
