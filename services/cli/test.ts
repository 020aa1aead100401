import { dirname, join } from 'node:path';
import { readCases } from '#shared/authoring/cases/read-cases.ts';
import { runCase } from '#shared/authoring/cases/run-case.ts';
import { listFiles } from '#shared/base/settings/files.ts';
import { ConfigError, describeProblem, Findings } from '#shared/base/settings/problem.ts';
import { YamlFile } from '#shared/base/settings/yaml-file.ts';
import type { Config } from '#shared/project/config.ts';
import { loadConfig } from '#shared/project/load.ts';
import { type ConfigOption, requireForm, UsageError } from './usage.ts';

export async function test(only: readonly string[], options: ConfigOption): Promise<void> {
  const config = await loadConfig(options.config);
  for (const name of only) requireForm(config, name);
  const findings = new Findings();
  const suites = caseFiles(config).flatMap(([name, path]) => {
    const file = only.length === 0 || only.includes(name) ? YamlFile.read(path, findings) : undefined;
    const form = config.forms.get(name);
    if (form === undefined) file?.report([], `There is no form named ${name}.`);
    const cases = file && readCases(file);
    return file && form && cases ? [{ file, form, cases }] : [];
  });
  if (findings.problems.length > 0) throw new ConfigError(findings.problems);

  for (const warning of [...config.warnings, ...findings.warnings]) console.error(describeProblem(warning));
  const tally = { passed: 0, failed: 0 };
  for (const { file, form, cases } of suites) {
    for (const [index, example] of cases.entries()) {
      const differences = await runCase(example, form, config);
      tally[differences.length === 0 ? 'passed' : 'failed'] += 1;
      console.log(`${differences.length === 0 ? 'ok  ' : 'FAIL'} ${form.name}: ${example.name}`);
      for (const message of differences)
        console.log(`     ${describeProblem({ ...file.problemAt([index], ''), message })}`);
    }
  }
  if (tally.passed + tally.failed === 0)
    throw new UsageError('There are no cases. Write them in <form>.test.yaml, beside the form.');
  console.log(`${tally.passed} passed, ${tally.failed} failed`);
  if (tally.failed > 0) process.exitCode = 1;
}

function caseFiles({ forms }: Config): [form: string, path: string][] {
  const folders = new Set(Array.from(forms.values(), ({ file }) => dirname(file)));
  return [...folders].flatMap((folder) =>
    listFiles(folder).flatMap((path): [string, string][] => {
      const name = /^(.*)\.test\.ya?ml$/i.exec(path)?.[1];
      return name === undefined ? [] : [[name, join(folder, path)]];
    }),
  );
}
