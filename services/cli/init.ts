import { copyFileSync, existsSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { systemCode } from '#shared/base/result/errors.ts';
import { listFiles } from '#shared/base/settings/files.ts';
import { packageFile } from '#shared/base/settings/package-files.ts';
import { UsageError } from './usage.ts';

export function init(folder: string): void {
  const starter = packageFile('templates');
  const files = listFiles(starter);
  const taken = files.map((path) => join(folder, path)).filter(existsSync);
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
  console.log(
    `\nSet your API's URL in formsink.yaml, then run: ${folder === '.' ? '' : `cd ${folder} && `}npx formsink serve`,
  );
  console.log('The form is then at http://127.0.0.1:8080/forms/comment');
}
