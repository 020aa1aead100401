import { join } from 'node:path';
import { listFiles, readText } from '#shared/base/settings/files.ts';
import type { Findings } from '#shared/base/settings/problem.ts';
import { unknownName } from '#shared/base/text/wording.ts';
import type { DeclaredAttribute, Profile } from '#shared/content/profile/profile.ts';
import type { Script, Scripts } from './sandbox/messages.ts';
import type { ScriptSettings } from './schema.ts';

/** Reads and compiles a folder's scripts. None of them is run. */
export async function loadScripts(
  folder: string,
  { limits }: ScriptSettings,
  findings: Findings,
): Promise<Map<string, Script>> {
  const threads = new (await import('./threads.ts')).Threads(limits);
  const scripts = new Map<string, Script>();
  for (const path of listFiles(folder).filter((each) => each.endsWith('.js'))) {
    const file = join(folder, path);
    const script = { name: path.slice(0, -'.js'.length), source: readText(file, findings, 'tolerated') ?? '' };
    scripts.set(script.name, script);
    const ending = await threads.run(script, async () => ({}));
    if ('fault' in ending)
      findings.problem({ file, line: ending.fault.line ?? 1 }, `${ending.fault.type}: ${ending.fault.message}`);
    else if (!/\bcallService\b/.test(script.source))
      findings.problem({ file, line: 1 }, 'A script needs a function callService(context).');
  }
  await threads.close();
  return scripts;
}

export function unknownScript(name: string, scripts: Scripts): string | undefined {
  return scripts.has(name) ? undefined : unknownName('script', name, scripts.keys());
}

export function checkProfileScripts(
  profiles: Iterable<Profile<DeclaredAttribute>>,
  scripts: Scripts,
  findings: Findings,
): void {
  for (const { place, source, processors } of [...profiles].flatMap((each) => [
    ...each.attributes.values(),
    ...each.properties.values(),
  ])) {
    for (const code of [...(source.kind === 'computed' ? [source.compute] : []), ...processors]) {
      const problem = typeof code === 'function' ? undefined : unknownScript(code.script, scripts);
      if (problem !== undefined) findings.problem(place, problem);
    }
  }
}
