import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import * as z from 'zod';
import { describeFileError, isInside } from '#shared/base/settings/files.ts';
import { limitsSchema } from '#shared/base/settings/limits.ts';
import { ConfigError, Findings, type Problem } from '#shared/base/settings/problem.ts';
import type { KeyPath, Report } from '#shared/base/settings/report.ts';
import { findNamed, reportBelow } from '#shared/base/settings/report.ts';
import { YamlFile } from '#shared/base/settings/yaml-file.ts';
import { loadProfiles } from '#shared/content/profile/load.ts';
import type { Extensions } from '#shared/content/profile/provider.ts';
import { type FormFile, linkForms, readForms } from '#shared/features/named-form/load.ts';
import { loadSchemas } from '#shared/features/named-form/load-schemas.ts';
import { buildFromSamples } from '#shared/features/named-form/sample-build.ts';
import { warnOfTemplates } from '#shared/features/named-form/template-warnings.ts';
import { checkProfileScripts, loadScripts } from '#shared/features/script/load.ts';
import { loadAdapters } from '#shared/io/adapters/load.ts';
import { compileMailServer } from '#shared/io/mail/server.ts';
import type { ResolverSource } from '#shared/io/resolver/resolver.ts';
import { compileTarget, type Target } from '#shared/io/target/target.ts';
import type { Config } from './config.ts';
import { linkSections } from './link.ts';
import { protectTargets } from './protect-targets.ts';
import { configSchema, folderKeys, type Settings } from './schema.ts';
import { substitutionIn } from './substitution.ts';
import { checkTemplates, loadTemplates, type Template } from './templates.ts';
import { warnOfSettings } from './warnings.ts';

const DEFAULT_LIMITS = limitsSchema.parse({});

export interface Inspection {
  /** Absent if there are problems. */
  readonly config?: Config;
  readonly problems: readonly Problem[];
  readonly flaws: readonly Problem[];
  /** Where there are problems: the schemas' files that were read, or looked for. */
  readonly schemaFiles?: readonly string[];
}

/** Reads and checks a project. It rejects with an error whose `problems` lists each file, line and cause. */
export async function loadConfig(path = 'formsink.yaml', extensions: Extensions = {}): Promise<Config> {
  const { config, problems, flaws } = await inspectProject(path, extensions);
  if (config === undefined) throw new ConfigError([...problems, ...flaws]);
  return { ...config, warnings: [...config.warnings, ...flaws] };
}

/** formsink.yml stands in for a formsink.yaml that does not exist. */
export function findConfigFile(path: string): string {
  const short = path.replace(/(?<=^|[\\/])formsink\.yaml$/, 'formsink.yml');
  return resolve(!existsSync(path) && existsSync(short) ? short : path);
}

/** `adjust` changes the settings before anything is made from them. */
export async function inspectProject(
  path: string,
  extensions: Extensions = {},
  adjust: (settings: Settings) => Settings = (settings) => settings,
): Promise<Inspection> {
  const findings = new Findings();
  const { problems, flaws, warnings } = findings;
  const folder = dirname(resolve(path));
  const file = YamlFile.read(findConfigFile(path), findings, substitutionIn(folder));
  if (file === undefined) return { problems, flaws };

  const written = file.parse(configSchema);
  checkNotEmpty(file);
  const settings = written && adjust(written);
  const folders = file.peek(z.object(folderKeys));
  const profiles = loadProfiles(findFolder(file, ['profiles'], folders?.profiles), extensions, findings);
  const templatesFolder = findServedFolder(file, ['templates'], folders?.templates);
  const templates = templatesFolder ? loadTemplates(templatesFolder, findings) : new Map<string, Template>();
  flaws.push(...checkTemplates(templates.values(), profiles.values(), settings?.limits ?? DEFAULT_LIMITS));
  const formsFolder = findFolder(file, ['forms'], folders?.forms);
  const formFiles = formsFolder ? readForms(formsFolder, findings) : [];
  if (settings === undefined) return { problems, flaws };

  const targets = await compileTargets(file, settings);
  const scripts = await compileScripts(file, settings, targets, findings);
  checkProfileScripts(profiles.values(), scripts, findings);
  const schemes = compileResolvers(file, settings, targets);
  const mail = settings.mail && compileMailServer(settings.mail, folder, reportBelow(['mail'], file.report));
  const project = { folder, settings, limits: settings.limits, targets, mail, profiles, scripts, schemes };
  const { origins, identity, databases } = settings;
  const sections = linkSections(file, project, findings);
  const { schemas, schemaFiles } = await loadSchemas(formFiles, folder, findings);
  const forms = linkForms(formFiles, { ...project, schemas, lists: sections.lists, origins, identity, databases });
  if (problems.length > 0) return { problems, flaws, schemaFiles };

  const config: Config = { ...project, ...sections, templates, forms, schemaFiles, warnings };
  protectTargets(config);
  warnOfSettings(config, file.warn);
  return { config, problems, flaws: [...flaws, ...(await tryTemplates(formFiles, config))] };
}

function checkNotEmpty(file: YamlFile): void {
  const written = file.peek(z.looseObject({}));
  if (written === undefined || written.targets || written.databases || written.forms) return;
  if (written.mail) file.warn(['mail'], 'No form uses this. Name the folder of your forms, as in forms: ./forms');
  else file.report([], 'There is nothing to serve. Give targets, or the folder of your forms, as in forms: ./forms');
}

async function tryTemplates(formFiles: readonly FormFile[], config: Config): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (const { name, file } of formFiles) {
    const form = config.forms.get(name);
    if (form === undefined) continue;
    await warnOfTemplates(form, config, file.warn);
    const failure = await buildFromSamples(form, config);
    if (failure) problems.push(file.problemAt(failure.key, failure.message));
  }
  return problems;
}

async function compileTargets(file: YamlFile, settings: Settings): Promise<Map<string, Target>> {
  const folder = dirname(file.path);
  const targets = new Map<string, Target>();
  for (const [name, target] of Object.entries(settings.targets)) {
    const report: Report = reportBelow(['targets', name], file.report);
    targets.set(name, compileTarget(name, target, folder, report, await loadAdapters(target, folder, report)));
  }
  return targets;
}

async function compileScripts(
  file: YamlFile,
  { scripts }: Settings,
  targets: Config['targets'],
  findings: Findings,
): Promise<Config['scripts']> {
  for (const name of scripts?.targets ?? []) {
    const target = findNamed(targets, 'target', name, ['scripts', 'targets'], file.report);
    if (target?.wildcard) file.report(['scripts', 'targets'], `${name} must name one host.`);
  }
  const folder = findFolder(file, ['scripts', 'folder'], scripts?.folder);
  return scripts && folder ? loadScripts(folder, scripts, findings) : new Map();
}

function compileResolvers(
  file: YamlFile,
  settings: Settings,
  targets: ReadonlyMap<string, Target>,
): Map<string, ResolverSource> {
  const resolvers = new Map<string, ResolverSource>();
  for (const [scheme, source] of Object.entries(settings.resolvers)) {
    const folder = findServedFolder(file, ['resolvers', scheme, 'folder'], source.folder);
    if (folder !== undefined) resolvers.set(scheme, { folder });
    if (source.target === undefined) continue;
    const key = ['resolvers', scheme, 'target'];
    const target = findNamed(targets, 'target', source.target, key, file.report);
    if (target === undefined) continue;
    if (target.wildcard || !target.settings.methods.includes('get'))
      file.report(key, 'The target must name one host, and allow get.');
    else resolvers.set(scheme, { target });
  }
  return resolvers;
}

function findFolder(file: YamlFile, key: KeyPath, path: string | undefined): string | undefined {
  if (path === undefined) return undefined;
  const folder = resolve(dirname(file.path), path);
  try {
    readdirSync(folder);
    return folder;
  } catch (error) {
    file.report(key, `${path} ${describeFileError(error)}.`);
    return undefined;
  }
}

// Any visitor can have a served file copied into a document.
function findServedFolder(file: YamlFile, key: KeyPath, path: string | undefined): string | undefined {
  const folder = findFolder(file, key, path);
  if (folder === undefined || !isInside(realpathSync(folder), realpathSync(dirname(file.path)))) return folder;
  file.report(key, 'Visitors can read this folder, and it holds the configuration. Use a folder of its own.');
  return undefined;
}
