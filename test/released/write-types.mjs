import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readJson } from './command.mjs';
import { exportedNames } from './surface.mjs';

/** Writes a module that compiles only while the release's types, result members, codes and script API are all there. */
export function writeTypes(checkout, project, resultLines) {
  const codes = resultLines.flatMap((line) => /^Result\.code = (.*)/.exec(line)?.[1] ?? []);
  const members = resultLines.filter((line) => /^Result\.[\w.[\]]+$/.test(line));

  // As a module, the release's script.d.ts can stand beside the globals of a later one.
  const file = readJson(checkout, 'package.json').exports['./script'].types;
  const script = readFileSync(join(checkout, file), 'utf8').replace(/^\/\/.*\n/gm, '');
  writeFileSync(join(project, 'released-script.d.mts'), script.replace(/^(?=interface|type|declare)/gm, 'export '));
  const interfaces = script.match(/(?<=^interface )\w+/gm);
  const globals = script.match(/(?<=^declare \w+ )\w+/gm);

  const lines = [
    '/// <reference types="formsink/script" />',
    `import type { ${exportedNames(checkout).join(', ')} } from 'formsink';`,
    "import type * as released from './released-script.mjs';",
    '',
    ...codes.map((code) => `'${code}' satisfies ErrorCode;`),
    '',
    'declare const result: Result;',
    ...members.map(
      (path) =>
        `${path
          .replace('Result', 'result')
          .replaceAll('[]', '?.[0]')
          .replace(/(?<!\?)\./g, '?.')};`,
    ),
    '',
    ...interfaces.map((name) => `(today: ${name}): released.${name} => today;`),
    ...globals.map((name) => `${name} satisfies typeof released.${name};`),
  ];
  writeFileSync(join(project, 'types.mts'), `${lines.join('\n')}\n`);
}
