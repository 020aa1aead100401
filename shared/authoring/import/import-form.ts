import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { parse } from 'yaml';
import { ConfigError } from '#shared/base/settings/problem.ts';
import type { FieldRules } from '#shared/content/validation/rules.ts';
import { compileFields } from '#shared/features/form/compile-field.ts';
import { withPages } from '#shared/features/form/pages.ts';
import { namedFormSchema } from '#shared/features/named-form/schema.ts';
import { findConfigFile } from '#shared/project/load.ts';
import type { Operation, RequestModel, SchemaFiles } from './model.ts';
import { withCells } from './plan/outline.ts';
import { type Plan, planForm } from './plan/select.ts';
import { Names, oneLine, slugFrom } from './plan/words.ts';
import { refusal } from './refusal.ts';
import { remarksOn } from './remarks.ts';
import { tryOut, type Verdict } from './try-out.ts';
import { ConfigFile } from './write/config-file.ts';
import { type FormFacts, formText } from './write/form-file.ts';
import { isOwnHeader } from './write/request.ts';
import { save } from './write/save.ts';
import { type TargetNeeds, targetContent, targetNeeds } from './write/target.ts';
import { testFile } from './write/test-file.ts';
import { yamlText } from './write/yaml.ts';

export interface ImportOptions {
  /** The path of formsink.yaml, which need not exist. */
  readonly config: string;
  /** The description's file name. */
  readonly source: string;
  readonly name?: string;
  readonly url?: string;
  readonly all?: boolean;
}

export interface Imported {
  readonly name: string;
  readonly files: readonly string[];
  readonly fields: number;
  readonly target: string;
  readonly url?: string;
  /** Those of the environment that must be set. */
  readonly variables: readonly string[];
  readonly remarks: readonly string[];
}

/** Writes a form, its test, its schemas and its target, or nothing. It rejects with a ConfigError. */
export async function importForm(operation: Operation, options: ImportOptions): Promise<Imported> {
  const name = options.name ?? (slugFrom(operation.name) || 'form');
  const configPath = findConfigFile(options.config);
  const config = new ConfigFile(configPath);
  const project = dirname(configPath);
  const stem = resolve(project, config.formsFolder(), name);
  requireFree(stem);

  const described = await operation.read();
  const request = withoutCredentials(described);
  const plan = planForm(request, options.all ?? false);
  const needs = targetNeeds(described, plan.secrets, options.url);
  const target = config.targetFor(needs);
  const schemas =
    request.schema && plan.gaps.length === 0 ? placeSchemas(request.schema, project, needs.name) : undefined;
  const facts = { name, operation: operation.name, source: options.source, target, fixedQuery: needs.fixedQuery };
  const written = await writeTried({ request, plan, needs, schemas }, { ...facts, remarks: remarksOn(request, plan) });

  const copies = Array.from(written.schemas?.files ?? [], ([path, text]) => [join(project, path), text] as const);
  const files = new Map([
    [`${stem}.yaml`, written.form],
    [`${stem}.test.yaml`, written.test],
    ...copies.filter(([path]) => !existsSync(path)),
  ]);
  const { text } = config;
  save(files, text === undefined ? undefined : { path: configPath, text });
  return {
    name,
    files: [...files.keys(), ...(text === undefined ? [] : [configPath])],
    fields: withCells(plan.fields).length,
    target,
    url: needs.url?.href,
    variables: [...config.variables],
    remarks: written.remarks,
  };
}

function requireFree(stem: string): void {
  const taken = ['.yaml', '.yml', '.test.yaml', '.test.yml'].map((ending) => stem + ending).filter(existsSync);
  const message = 'This file exists, so nothing was written. Give the form another name with --name.';
  if (taken.length > 0) throw new ConfigError(taken.map((file) => ({ file, line: 1, message })));
}

/** Without the parameters that the target sends. */
function withoutCredentials(request: RequestModel): RequestModel {
  const { service, query, headers } = request;
  const key = service.auth ? undefined : query.find(({ isSecret }) => isSecret);
  return {
    ...request,
    query: query.filter((member) => member !== key).map((member) => ({ ...member, isSecret: false })),
    headers: headers.filter(({ name, isSecret }) => !isSecret && isOwnHeader(name)),
  };
}

/** With paths from the project's folder. A folder that has the same copies already is shared. */
function placeSchemas({ entry, files }: SchemaFiles, project: string, wanted: string): SchemaFiles {
  const names = new Names();
  for (;;) {
    const folder = `schemas/${names.unique(wanted, '-')}`;
    const placed = new Map(Array.from(files, ([file, text]) => [`${folder}/${file}`, text]));
    const isFree = ([path, text]: [string, string]): boolean =>
      !existsSync(join(project, path)) || readFileSync(join(project, path), 'utf8') === text;
    if ([...placed].every(isFree)) return { entry: `${folder}/${entry}`, files: placed };
  }
}

interface Parts {
  readonly request: RequestModel;
  readonly plan: Plan;
  readonly needs: TargetNeeds;
  readonly schemas?: SchemaFiles;
}

interface Written {
  readonly form: string;
  readonly test: string;
  readonly schemas?: SchemaFiles;
  readonly remarks: readonly string[];
}

/** No form is handed over that `check` refuses, and a test that fails is announced. */
async function writeTried(parts: Parts, facts: FormFacts): Promise<Written> {
  const { request, plan, schemas } = parts;
  const form = formText(request, plan, { ...facts, schema: schemas?.entry });
  const { text: test, unknown } = testFile(request, plan.fields, rulesIn(form));
  const { problems, failures } = await tryAlone(parts, facts, form, test);
  if (problems.length > 0 && schemas) {
    const remark = oneLine(`Documents are not checked against the schema: ${problems[0]}`);
    return writeTried({ ...parts, schemas: undefined }, { ...facts, remarks: [remark, ...facts.remarks] });
  }
  if (problems.length > 0) throw refusal(request.place, oneLine(`No valid form can be made of this. ${problems[0]}`));
  const cause = unknown.length > 0 ? `No valid value was found for ${unknown.join(', ')}.` : failures.at(-1);
  const warning = cause && oneLine(`The test case fails until you mend its fields. ${cause}`);
  return { form, test, schemas, remarks: warning ? [warning, ...facts.remarks] : facts.remarks };
}

function rulesIn(form: string): FieldRules[] {
  const { data: settings } = namedFormSchema.safeParse(parse(form, { schema: 'failsafe' }));
  const ignore = (): void => undefined;
  return settings ? [...withPages(settings, compileFields(settings.fields, ignore), ignore).values()] : [];
}

function tryAlone({ needs, schemas }: Parts, { target }: FormFacts, form: string, test: string): Promise<Verdict> {
  const settings = targetContent(needs, (ending) => (ending === 'url' ? 'http://127.0.0.1/' : 'unset'));
  const config = yamlText({ forms: 'forms', targets: new Map([[target, settings]]) }, []);
  return tryOut(
    new Map([
      ['formsink.yaml', config],
      ['forms/form.yaml', form],
      ['forms/form.test.yaml', test],
      ...(schemas?.files ?? []),
    ]),
  );
}
