import type { KeyPath } from '#shared/base/settings/report.ts';
import type { Form } from '../form/form.ts';
import type { References } from '../form/references.ts';
import type { ScriptUse } from '../form/script-use.ts';
import { unknownScript } from './load.ts';
import type { Scripts } from './sandbox/messages.ts';

/** Checks a form's validators and computed values, in the order in which they run. */
export function checkScripts({ settings, rules }: Form, references: References, scripts: Scripts): void {
  for (const [name, { validate, fields = {} }] of Object.entries(settings.fields)) {
    checkScriptUse(['fields', name, 'validate'], validate, references, scripts);
    references.sources.set('item', references.rowsOf(name) ?? {});
    for (const [member, own] of Object.entries(fields))
      checkScriptUse(['fields', name, 'fields', member, 'validate'], own.validate, references, scripts);
    references.sources.delete('item');
  }
  for (const [name, use] of Object.entries(settings.computed)) {
    checkScriptUse(['computed', name], use, references, scripts);
    if (rules.has(name) || references.stepNames.includes(name))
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
  scripts: Scripts,
): void {
  if (use === undefined) return;
  const problem = unknownScript(use.script, scripts);
  if (problem !== undefined) references.report(key, problem);
  for (const [name, reference] of Object.entries(use.parameters))
    references.use([...key, 'parameters', name], [reference]);
  references.mention(scripts.get(use.script)?.source ?? '');
}
