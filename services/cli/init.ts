import { copyFileSync, existsSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { systemCode } from '#shared/base/result/errors.ts';
import { listFiles } from '#shared/base/settings/files.ts';
import { packageFile } from '#shared/base/settings/package-files.ts';
import { UsageError } from './usage.ts';

export function init(folder: string): void {
  const starter = packageFile('templates');
  const files = listFiles(starter);
  // A new formsink.yaml would hide a formsink.yml.
  const taken = [...files, 'formsink.yml'].map((path) => join(folder, path)).filter(existsSync);
  if (taken.length > 0) throw new UsageError(`Nothing was written, because these exist already:\n${taken.join('\n')}`);
  for (const path of files) {
    const file = join(folder, path);
    try {
      mkdirSync(dirname(file), { recursive: true });
      copyFileSync(join(starter, path), file);
    } catch (error) {
      throw new UsageError(`${file} cannot be written (${systemCode(error)}).`);
    }
    console.log(`  ${file}`);
  }
  console.log(`
Start with forms/ticket.yaml, and set your API's URL in formsink.yaml. Then run:

  ${folder === '.' ? '' : `cd ${quoted(folder)} && `}npx formsink serve --watch

The form is then at http://127.0.0.1:8080/forms/ticket
A second one, which edits an XML template, is at http://127.0.0.1:8080/forms/comment
With no API at hand, run sample ones for both in another terminal: npx formsink demo --port 8081`);
}

function quoted(folder: string): string {
  return /^[\w./-]+$/.test(folder) ? folder : `"${folder}"`;
}
