import type { KeyPath } from '#shared/base/settings/schema-issues.ts';
import type { Config } from '#shared/project/config.ts';
import type { NamedForm } from '../form/form.ts';
import type { References } from '../form/references.ts';
import { unknownScript } from './load.ts';
import type { ScriptUse } from './schema.ts';

/** Checks a form's validators and computed values, in the order in which they run. */
export function checkScripts({ settings, rules }: NamedForm, references: References, scripts: Config['scripts']): void {
  for (const [name, { validate, fields = {} }] of Object.entries(settings.fields)) {
    checkScriptUse(['fields', name, 'validate'], validate, references, scripts);
    references.sources.set('item', references.rowsOf(name) ?? {});
    for (const [member, own] of Object.entries(fields))
      checkScriptUse(['fields', name, 'fields', member, 'validate'], own.validate, references, scripts);
    references.sources.delete('item');
  }
  for (const [name, use] of Object.entries(settings.computed)) {
    checkScriptUse(['computed', name], use, references, scripts);
    if (rules.has(name) || settings.steps?.some((step) => step.name === name))
      references.report(['computed', name], 'A field or a step has this name.');
    references.sources.set(name, { columns: [], single: true });
  }
  for (const [index, use] of settings.validate?.entries() ?? [])
    checkScriptUse(['validate', index], use, references, scripts);
}

export function checkScriptUse(
  key: KeyPath,
  use: ScriptUse | undefined,
  references: References,
  scripts: Config['scripts'],
): void {
  if (use === undefined) return;
  const problem = unknownScript(use.script, scripts);
  if (problem !== undefined) references.report(key, problem);
  for (const [name, reference] of Object.entries(use.parameters))
    references.use([...key, 'parameters', name], [reference]);
  references.mention(scripts.get(use.script)?.source ?? '');
}
