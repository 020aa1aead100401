import { type FieldError, validationFailed } from '#shared/base/result/errors.ts';
import type { FieldValue, PostedForm } from '#shared/content/post/posted-form.ts';
import type { Item } from '#shared/content/profile/provider.ts';
import { USER } from '#shared/io/identity/user.ts';
import type { KeptPost } from '#shared/sending/delivery/kept-post.ts';
import { digestOfJson, digestsIn } from '../form/digests.ts';
import { settingsOf } from '../form/field-schema.ts';
import type { Form } from '../form/form.ts';
import type { Scope } from '../form/scope.ts';
import type { ScriptUse } from '../form/script-use.ts';
import { validateForm } from '../form/validate-form.ts';
import { textFor } from './api/content.ts';
import type { RunState, ScriptContext } from './api/handler.ts';
import { newRun, runScript, valueOfScript } from './run-script.ts';

type Source = KeptPost['sources'][number];

/** A post's values once its scripts have run, with what is kept of their work for a repeat. */
export interface Scripted extends Pick<KeptPost, 'sources'> {
  readonly scope: Scope;
}

/**
 * Runs a form's field validators, computed values and form validators, in that order, on values that keep its rules.
 * Of an `earlier` try with other entries, a computed value stays if nothing that it was made from has changed.
 */
export async function applyScripts(start: Scope, context: ScriptContext, earlier?: KeptPost): Promise<Scripted> {
  const { form } = start;
  const run = newRun({ scope: start, ...context });
  const current = (): Scope => run.scope ?? start;
  const errors: FieldError[] = [];
  for (const field of start.fieldNames()) {
    const use = settingsOf(form.settings.fields, field)?.validate;
    if (use === undefined || current().valuesOf(field).length === 0) continue;
    const value = current().entriesOf(field).map(parameterOf);
    const rows = await runScript(use.script, { ...parametersOf(use, current().atCell(field)), value }, run);
    errors.push(...rows.slice(0, 1).map((row) => errorOf({ ...row, field }, run)));
  }
  if (errors.length > 0) throw validationFailed(errors);
  const sources: Source[] = [];
  for (const [name, use] of Object.entries(form.settings.computed)) {
    const source = earlier?.sources.find(([each]) => each === name);
    const kept = earlier?.values.find(([each]) => each === name);
    const holds = source && kept && digestOfValues(source[1], current()) === source[2];
    if (holds) run.scope = current().withValues([kept]);
    sources.push(holds ? source : await compute(name, use, current(), run));
  }
  for (const use of form.settings.validate ?? [])
    errors.push(...(await runScript(use.script, parametersOf(use, current()), run)).map((row) => errorOf(row, run)));
  if (errors.length > 0) throw validationFailed(errors);
  return { scope: current(), sources };
}

/** For a repeat, whose validators have had their say: works out only the computed values that it lacks. */
export async function completeValues(start: Scope, context: ScriptContext): Promise<Scripted> {
  const run = newRun({ scope: start, ...context });
  const sources: Source[] = [];
  for (const [name, use] of Object.entries(start.form.settings.computed))
    if (!start.givenValues.has(name)) sources.push(await compute(name, use, run.scope ?? start, run));
  return { scope: run.scope ?? start, sources };
}

async function compute(name: string, use: ScriptUse, scope: Scope, run: RunState): Promise<Source> {
  run.namesRead.clear();
  const value = await valueOfScript(use.script, parametersOf(use, scope), run);
  run.scope = (run.scope ?? scope).withValues([[name, value ?? []]]);
  const references = [...Object.values(use.parameters), ...run.namesRead];
  return [name, references, digestOfValues(references, scope)];
}

function digestOfValues(references: readonly string[], scope: Scope): string {
  return digestOfJson(references.map((name) => (name.startsWith(USER) ? name : digestsIn(scope, name))));
}

export function parametersOf({ parameters }: ScriptUse, scope: Scope): Record<string, string[]> {
  return Object.fromEntries(
    Object.entries(parameters).map(([name, reference]) => [name, scope.entriesOf(reference).map(parameterOf)]),
  );
}

// A file is its content in base64, as in Eximee.
function parameterOf(value: FieldValue): string {
  return typeof value === 'string' ? value : value.bytes.toString('base64');
}

function errorOf({ field, key, message }: Item, run: RunState): FieldError {
  const code = String(key ?? 'script');
  return { field: String(field ?? ''), code, message: String(message ?? textFor(code, run) ?? code) };
}

/** A post's values, once they have passed the form's rules and scripts. */
export async function validateWithScripts(
  form: Form,
  posted: PostedForm,
  context: ScriptContext & { readonly language: string },
): Promise<Scope> {
  return (await applyScripts(validateForm(form, posted, context.language, context.visitor.user), context)).scope;
}
