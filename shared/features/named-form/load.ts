import { join } from 'node:path';
import * as z from 'zod';
import { configuredRedirect } from '#shared/base/http/redirect.ts';
import { listFiles } from '#shared/base/settings/files.ts';
import type { Findings } from '#shared/base/settings/problem.ts';
import { plainName } from '#shared/base/settings/value-schemas.ts';
import { YamlFile } from '#shared/base/settings/yaml-file.ts';
import { quote, unknownName } from '#shared/base/text/wording.ts';
import type { FieldRules } from '#shared/content/validation/rules.ts';
import type { IdentitySettings } from '#shared/io/identity/schema.ts';
import { NEEDS_IDENTITY } from '#shared/io/identity/schema.ts';
import type { MailServer } from '#shared/io/mail/server.ts';
import type { StepCatalogue } from '../flow/check-steps.ts';
import { StepChecker } from '../flow/check-steps.ts';
import type { Step } from '../flow/step.ts';
import { compileStep } from '../flow/step.ts';
import { warnOfDefaults } from '../form/check-defaults.ts';
import { compileFields } from '../form/compile-field.ts';
import { languagesOf } from '../form/languages.ts';
import { withPages } from '../form/pages.ts';
import { References } from '../form/references.ts';
import { checkMail } from '../mail/check.ts';
import { checkOptionSources } from '../options/check-options.ts';
import { compilePrefill } from '../prefill/prefill.ts';
import { checkRequest } from '../request/check-request.ts';
import { type CompileCatalogue, compileRequest, namesReadBy } from '../request/request.ts';
import { requestSchema } from '../request/schema.ts';
import { checkScripts } from '../script/check.ts';
import { warnOfShortKeep } from './check-keep.ts';
import { checkCalledForms, checkWithoutTarget } from './check-without-target.ts';
import type { NamedForm } from './named-form.ts';
import type { NamedFormSettings } from './schema.ts';
import { namedFormSchema } from './schema.ts';

const FORM_FILE = /^(?!.*\.test\.ya?ml$)(.*)\.ya?ml$/i;

/** The name of a form's call where it has no steps. No field can have it. */
const ONLY_STEP = '_send';

interface Project extends Omit<StepCatalogue, 'forms'>, CompileCatalogue {
  readonly origins: readonly string[];
  readonly identity?: IdentitySettings;
  readonly mail?: MailServer;
}

/** A form file that is right in itself. Whether it fits the rest of the project is still open. */
export interface FormFile {
  readonly name: string;
  readonly file: YamlFile;
  readonly settings: NamedFormSettings;
  readonly rules: ReadonlyMap<string, FieldRules>;
}

export function readForms(folder: string, findings: Findings): FormFile[] {
  const names = new Set<string>();
  return listFiles(folder).flatMap((path) => {
    const name = FORM_FILE.exec(path)?.[1];
    const file = name === undefined ? undefined : YamlFile.read(join(folder, path), findings);
    if (name === undefined || file === undefined) return [];
    if (!plainName.safeParse(name).success)
      file.report(
        [],
        "A form's file stands directly in the folder, and is named with letters, digits, dots and dashes.",
      );
    if (names.has(name)) file.report([], `There is already a form named ${quote(name)}.`);
    names.add(name);
    const settings = file.parse(namedFormSchema);
    if (settings === undefined) return [];
    const rules = withPages(settings, compileFields(settings.fields, file.report), file.report);
    return [{ name, file, settings, rules }];
  });
}

export function linkForms(files: readonly FormFile[], project: Project): Map<string, NamedForm> {
  const linked = files.map((formFile) => linkForm(formFile, project));
  const forms = new Map(linked.map(({ form }) => [form.name, form]));
  for (const { file, form, references } of linked) checkForm(file, form, references, { ...project, forms });
  return forms;
}

function linkForm(
  { name, file, settings, rules }: FormFile,
  project: Project,
): { file: YamlFile; form: NamedForm; references: References } {
  const { target } = settings;
  const fields = [...rules.keys()];
  const redirect =
    settings.redirect === undefined ? undefined : redirectOf(settings.redirect.trim(), project.origins, file);
  const request =
    target === undefined || settings.steps
      ? undefined
      : compileRequest({ ...settings, target }, file, [], fields, project);
  const written = settings.steps?.map((step, index) => compileStep(step, file, ['steps', index], fields, project));
  const steps: Step[] = written ?? (request ? [{ name: ONLY_STEP, send: request, batch: false, onError: 'stop' }] : []);
  const read = request ? namesReadBy(request) : [];
  const results = settings.result ?? Object.fromEntries(read.map((value) => [value, `${ONLY_STEP}.${value}`]));
  const flow = { name, settings, url: request, steps, results, rules, languages: languagesOf(settings), redirect };
  const references = new References(file, flow, written?.map((step) => step.name) ?? []);
  const prefill = settings.prefill && compilePrefill(settings.prefill, flow, request, references, project);
  return { file, form: { ...flow, file: file.path, request, prefill }, references };
}

function checkForm(
  file: YamlFile,
  form: NamedForm,
  references: References,
  project: Project & { readonly forms: ReadonlyMap<string, NamedForm> },
): void {
  const { settings, request, steps } = form;
  warnOfDefaults(form, file.warn);
  checkOptionSources(file, settings, project);
  checkScripts(form, references, project.scripts);
  const written = file.peek(z.looseObject({})) ?? {};
  warnOfShortKeep(written.keep, file.warn);
  checkMail(form, references, project.mail, Array.isArray(written.notify));
  if (settings.keep || settings.notify) references.use([], [...form.rules.keys()]);
  if (request) {
    checkRequest([], request, references, project);
    if (settings.result) file.report(['result'], 'This goes with steps. Use reply.get, or get operations.');
  } else if (settings.steps) {
    new StepChecker(form, references, project).check();
    for (const key of Object.keys(written))
      if (key in requestSchema.shape) file.report([key], 'In a form with steps, this goes inside a step.');
    checkCalledForms(file, form, project.forms);
  } else {
    checkWithoutTarget(file, form, Object.keys(written));
  }
  checkConfirmation(form, references);
  references.finish(steps.some(({ send }) => send?.body) ? 'body' : 'operation');
  if (settings.access && !project.identity) file.report(['access'], NEEDS_IDENTITY);
}

function checkConfirmation({ settings, results, rules }: NamedForm, references: References): void {
  for (const name of Object.keys(settings.confirmation?.values ?? {})) {
    if (Object.hasOwn(results, name) || rules.has(name)) continue;
    references.report(
      ['confirmation', 'values', name],
      unknownName('field, or value of the result,', name, [...Object.keys(results), ...rules.keys()]),
    );
  }
}

function redirectOf(uri: string, origins: readonly string[], file: YamlFile): string | undefined {
  const location = configuredRedirect(uri, origins);
  if (location === undefined)
    file.report(['redirect'], 'Expected a path that starts with /, or a URL on a site in origins.');
  return location;
}
