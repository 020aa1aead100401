import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Findings } from '#shared/base/settings/problem.ts';
import { YamlFile } from '#shared/base/settings/yaml-file.ts';
import { inspectProject } from '#shared/project/load.ts';
import { readCases } from '../cases/read-cases.ts';
import { runCase } from '../cases/run-case.ts';
import { save } from './write/save.ts';

export interface Verdict {
  /** What `check` would say. */
  readonly problems: readonly string[];
  /** What `test` would say. */
  readonly failures: readonly string[];
}

/** Checks and tests a project that has one form, in a folder of its own. */
export async function tryOut(files: ReadonlyMap<string, string>): Promise<Verdict> {
  const folder = mkdtempSync(join(tmpdir(), 'formsink-import-'));
  try {
    save(new Map(Array.from(files, ([path, text]) => [join(folder, path), text])));
    const { config, problems, flaws } = await inspectProject(join(folder, 'formsink.yaml'));
    const [form] = config?.forms.values() ?? [];
    if (config === undefined || form === undefined || flaws.length > 0)
      return { problems: [...problems, ...flaws].map(({ message }) => message), failures: [] };
    const findings = new Findings();
    const file = YamlFile.read(form.file.replace(/\.yaml$/, '.test.yaml'), findings);
    const failures: string[] = [];
    for (const example of (file && readCases(file)) ?? []) failures.push(...(await runCase(example, form, config)));
    return { problems: findings.problems.map(({ message }) => message), failures };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
