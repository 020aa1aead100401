import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const packageFolder = dirname(createRequire(import.meta.url).resolve('formsink/package.json'));

/** A file that ships in the package, whether this code runs from its source or from dist. */
export function packageFile(path: string): string {
  return join(packageFolder, path);
}

export function packageManifest(): { readonly version: string; readonly description: string } {
  return JSON.parse(readFileSync(packageFile('package.json'), 'utf8'));
}
