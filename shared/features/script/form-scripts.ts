import { type FieldError, validationFailed } from '#shared/base/result/errors.ts';
import type { FieldValue, PostedForm } from '#shared/content/post/posted-form.ts';
import type { Item } from '#shared/content/profile/provider.ts';
import { settingsOf } from '../form/field-schema.ts';
import type { Form } from '../form/form.ts';
import type { Scope } from '../form/scope.ts';
import type { ScriptUse } from '../form/script-use.ts';
import { validateForm } from '../form/validate-form.ts';
import { textFor } from './api/content.ts';
import type { RunState, ScriptContext } from './api/handler.ts';
import { newRun, runScript, valueOfScript } from './run-script.ts';

/** Runs a form's field validators, computed values and form validators, in that order, on values that keep its rules. */
export async function applyScripts(start: Scope, context: ScriptContext): Promise<Scope> {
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
  for (const [name, use] of Object.entries(form.settings.computed)) {
    const value = await valueOfScript(use.script, parametersOf(use, current()), run);
    run.scope = current().withValues([[name, value ?? []]]);
  }
  for (const use of form.settings.validate ?? [])
    errors.push(...(await runScript(use.script, parametersOf(use, current()), run)).map((row) => errorOf(row, run)));
  if (errors.length > 0) throw validationFailed(errors);
  return current();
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
  return applyScripts(validateForm(form, posted, context.language, context.visitor.user), context);
}
