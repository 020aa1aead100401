// The libraries inside a bundle ask that their licences go with it.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export function writeLicences(metafiles, file) {
  const inputs = metafiles.flatMap(({ inputs }) => Object.keys(inputs));
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const texts = readdirSync(folder)
      .filter((each) => /^licen[cs]e/i.test(each))
      .map((each) => readFileSync(join(folder, each), 'utf8').trim());
    return [`===== ${name} ${version} (${license})`, ...texts].join('\n\n');
  });
  writeFileSync(file, `${notices.join('\n\n')}\n`);
}
