import type { KeyPath, Report } from '#shared/base/settings/report.ts';
import { findNamed, reportBelow } from '#shared/base/settings/report.ts';
import type { YamlFile } from '#shared/base/settings/yaml-file.ts';
import type { Profile, Profiles } from '#shared/content/profile/profile.ts';
import { profileOfValues } from '#shared/content/selection/values-profile.ts';
import type { UrlTemplate } from '#shared/io/target/url-template.ts';
import { referencesIn, referencesOfUrl } from '#shared/io/target/url-template.ts';
import type { CompileCatalogue, FormRequest } from '../request/request.ts';
import { compileRequest, referencesOfRequest } from '../request/request.ts';
import type { ReadSettings, StepSettings } from './schema.ts';
import { STATEMENT_KEYS } from './schema.ts';

type ListReadSettings = Extract<ReadSettings, { list: string }>;

interface DocumentRead extends UrlTemplate {
  readonly target: string;
  /** Undefined only after a problem has been reported. */
  readonly profile?: Profile;
}

/** What a step, or its undo, does. It has one of these. */
export interface Action extends Pick<StepSettings, 'sql' | 'script' | 'join' | 'form'> {
  readonly send?: FormRequest;
  readonly read?: ListReadSettings | DocumentRead;
}

/** A step, with its requests compiled. */
export interface Step extends Action, Omit<StepSettings, keyof Action | 'undo'> {
  readonly undo?: Action;
}

/** `at` is its key in the file, and `fields` are the names of its form's fields. */
export function compileStep(
  step: StepSettings,
  file: YamlFile,
  at: KeyPath,
  fields: readonly string[],
  project: CompileCatalogue,
): Step {
  const { send, undo, read } = step;
  const compiled: Step = {
    ...step,
    send: send && compileRequest(send, file, [...at, 'send'], fields, project),
    undo: undo && {
      ...undo,
      send: undo.send && compileRequest(undo.send, file, [...at, 'undo', 'send'], fields, project),
    },
    read: read && compileRead(read, project.profiles, reportBelow([...at, 'read'], file.report)),
  };
  if (step.batch && (compiled.send?.body?.hasSecrets || compiled.undo?.send?.body?.hasSecrets))
    file.report([...at, 'batch'], 'The bodies of a batch cannot hold a secret.');
  return compiled;
}

function compileRead(read: ReadSettings, profiles: Profiles, report: Report): Action['read'] {
  if ('list' in read) return read;
  const { profile = '', values, namespaces } = read;
  if (values) return { ...read, profile: profileOfValues({ values, namespaces }, report) };
  return { ...read, profile: findNamed(profiles, 'profile', profile, ['profile'], report) };
}

/** The references that an action names. A script may ask for more as it runs. */
export function referencesOfAction({ send, sql, script, read, join, form }: Action): string[] {
  if (send) return referencesOfRequest(send);
  if (sql)
    return [...STATEMENT_KEYS.flatMap((key) => sql[key]?.names ?? []), ...(sql.mark === undefined ? [] : [sql.mark])];
  if (read) return 'list' in read ? Object.values(read.parameters).flatMap(referencesIn) : referencesOfUrl(read);
  if (join) return [join.left, join.right];
  return Object.values(script?.parameters ?? form?.fields ?? {});
}
