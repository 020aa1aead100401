import { join } from 'node:path';
import type { Config } from '../config/config.ts';
import { listFiles } from '../config/files.ts';
import type { Findings } from '../config/problem.ts';
import { name as nameSchema } from '../config/schema.ts';
import { parseHttpUrl } from '../config/target-schema.ts';
import { YamlFile } from '../config/yaml-file.ts';
import { BUILT_IN_LANGUAGES, type Translatable } from '../language/languages.ts';
import { localPath } from '../protocol/redirect.ts';
import { quote, unknownName } from '../text/wording.ts';
import type { FieldRules } from '../validation/rules.ts';
import { compileField } from './compile-field.ts';
import { fixedOptions } from './field-schema.ts';
import type { NamedForm } from './form.ts';
import { checkOptionSources } from './listed-options.ts';
import { checkFieldReferences, checkOperations } from './references.ts';
import { type FormSettings, formSchema } from './schema.ts';

const FORM_FILE = /^(?!.*\.test\.ya?ml$)(.*)\.ya?ml$/i;

/** A form file that is right in itself. Whether it fits the rest of the project is still open. */
export interface FormFile {
  readonly name: string;
  readonly file: YamlFile;
  readonly settings: FormSettings;
  readonly rules: ReadonlyMap<string, FieldRules>;
}

export function readForms(folder: string, profiles: Config['profiles'], findings: Findings): FormFile[] {
  const names = new Set<string>();
  return listFiles(folder).flatMap((path) => {
    const name = FORM_FILE.exec(path)?.[1];
    const file = name === undefined ? undefined : YamlFile.read(join(folder, path), findings);
    if (name === undefined || file === undefined) return [];
    if (!nameSchema.safeParse(name).success)
      file.report(
        [],
        "A form's file stands directly in the folder, and is named with letters, digits, dots and dashes.",
      );
    if (names.has(name)) file.report([], `There is already a form named ${quote(name)}.`);
    names.add(name);
    const settings = file.parse(formSchema);
    if (settings === undefined) return [];
    const rules = new Map(
      Object.entries(settings.fields).map(([field, own]) => [
        field,
        compileField(field, own, (key, message) => file.report(['fields', field, key], message)),
      ]),
    );
    checkFieldReferences(file, settings, rules);
    checkOperations(file, settings, profiles);
    return [{ name, file, settings, rules }];
  });
}

export function linkForm(
  { name, file, settings, rules }: FormFile,
  { targets, lists }: Pick<Config, 'targets' | 'lists'>,
  origins: readonly string[],
): NamedForm | undefined {
  checkOptionSources(file, settings, lists);
  const redirect = settings.redirect === undefined ? undefined : redirectOf(settings.redirect.trim(), origins, file);
  const target = targets.get(settings.target);
  if (target === undefined) return file.report(['target'], unknownName('target', settings.target, targets.keys()));
  if (target.wildcard) file.report(['target'], 'A named form needs a target that names one host.');
  const { methods } = target.settings;
  if (!methods.includes(settings.method)) file.report(['method'], `The target does not allow ${settings.method}.`);
  if (settings.template === 'self' && !methods.includes('get'))
    file.report(['template'], 'The target does not allow get.');
  return { name, file: file.path, settings, target, rules, languages: languagesOf(settings), redirect };
}

function redirectOf(uri: string, origins: readonly string[], file: YamlFile): string | undefined {
  const url = parseHttpUrl(uri);
  const location = localPath(uri) ?? (url && origins.includes(url.origin) ? url.href : undefined);
  return location ?? file.report(['redirect'], 'Expected a path that starts with /, or a URL on a site in origins.');
}

function languagesOf({ language, title, description, messages, texts, fields }: FormSettings): string[] {
  const ofFields = Object.values(fields).flatMap((field) => [
    ...[field.label, field.help, field.tooltip, field.placeholder, field.message, ...Object.values(field.messages)],
    ...(fixedOptions(field) ?? []).map(({ label }) => label),
  ]);
  const all: (Translatable | undefined)[] = [
    title,
    description,
    ...Object.values(messages),
    ...Object.values(texts),
    ...ofFields,
  ];
  return [
    ...new Set([
      language,
      ...all.flatMap((text) => (typeof text === 'object' ? Object.keys(text) : [])),
      ...BUILT_IN_LANGUAGES,
    ]),
  ];
}
