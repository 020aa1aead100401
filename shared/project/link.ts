import { parseHttpUrl } from '#shared/base/http/syntax.ts';
import type { Findings } from '#shared/base/settings/problem.ts';
import type { Report } from '#shared/base/settings/report.ts';
import { reportBelow } from '#shared/base/settings/report.ts';
import type { YamlFile } from '#shared/base/settings/yaml-file.ts';
import { compileDataPage } from '#shared/features/data/data-page.ts';
import { compileList } from '#shared/features/list/list.ts';
import { compileQuestion } from '#shared/features/list/question.ts';
import type { Identity } from '#shared/io/identity/schema.ts';
import { NEEDS_IDENTITY } from '#shared/io/identity/schema.ts';
import { findTarget } from '#shared/io/target/match.ts';
import type { Config } from './config.ts';

type Project = Pick<Config, 'folder' | 'settings' | 'limits' | 'targets' | 'profiles' | 'schemes'>;

/** The sections of formsink.yaml that refer to its targets and profiles. */
export function linkSections(
  file: YamlFile,
  project: Project,
  findings: Findings,
): Pick<Config, 'lists' | 'data' | 'identity'> {
  const { lists, data, identity } = project.settings;
  const compileAll = <Settings extends { access?: object; writeAccess?: object }, Compiled>(
    section: string,
    all: Readonly<Record<string, Settings>>,
    compile: (name: string, settings: Settings, report: Report) => Compiled | undefined,
  ): Map<string, Compiled> =>
    new Map(
      Object.entries(all).flatMap(([name, settings]) => {
        const report: Report = reportBelow([section, name], file.report);
        if ((settings.access || settings.writeAccess) && !identity) report(['access'], NEEDS_IDENTITY);
        const compiled = compile(name, settings, report);
        return compiled === undefined ? [] : [[name, compiled]];
      }),
    );
  return {
    lists: compileAll('lists', lists, (name, list, report) =>
      compileList(name, list, project, report, compileQuestion(list, file, ['lists', name], project)),
    ),
    data: compileAll('data', data, (name, page, report) => compileDataPage(name, page, project, findings, report)),
    identity: linkIdentity(file, project),
  };
}

function linkIdentity(file: YamlFile, { settings: { identity }, targets }: Project): Identity | undefined {
  if (identity === undefined) return undefined;
  const url = parseHttpUrl(identity.jwks);
  const target = url && findTarget(targets.values(), url, 'get');
  if (url && target) return { settings: identity, url, target };
  file.report(['identity', 'jwks'], 'Expected a URL inside a target that allows get.');
  return undefined;
}
