import { join } from 'node:path';
import { listFiles, readText } from '#shared/base/settings/files.ts';
import { describePlace, type Findings } from '#shared/base/settings/problem.ts';
import { quote } from '#shared/base/text/wording.ts';
import { ATOM_PROFILE } from './atom.ts';
import { ProfileCompiler } from './compile.ts';
import { type ProfileEntries, readEntries } from './entries.ts';
import { inherit } from './inheritance.ts';
import type { DeclaredAttribute, Profile } from './profile.ts';
import type { Extensions } from './provider.ts';

const BUILT_IN = 'built-in';

/** The built-in profile, and those of every .properties file below the folder. */
export function loadProfiles(
  folder: string | undefined,
  extensions: Extensions,
  findings: Findings,
): Map<string, Profile<DeclaredAttribute>> {
  const declared = new Map<string, ProfileEntries>();
  for (const entries of [...readEntries(ATOM_PROFILE, BUILT_IN, findings), ...readFolder(folder, findings)]) {
    const name = entries.settings.get('Name')?.value || entries.id;
    const first = declared.get(name);
    if (first === undefined) {
      declared.set(name, entries);
      continue;
    }
    const where =
      first.place.file === BUILT_IN
        ? 'is built in'
        : `is at ${describePlace(first.settings.get('Name') ?? first.place)}`;
    findings.problem(
      entries.settings.get('Name') ?? entries.place,
      `Duplicate profile name ${quote(name)}: the first ${where}.`,
    );
  }
  const profiles = inherit(declared, findings);
  return new Map(
    Array.from(profiles, ([name, entries]) => [name, new ProfileCompiler(entries, extensions, findings).compile(name)]),
  );
}

function readFolder(folder: string | undefined, findings: Findings): ProfileEntries[] {
  if (folder === undefined) return [];
  return listFiles(folder)
    .filter((path) => /\.properties$/i.test(path))
    .flatMap((path) => {
      const file = join(folder, path);
      return readEntries(readText(file, findings, 'standard') ?? '', file, findings);
    });
}
