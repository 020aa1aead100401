import type { Config } from '../config/config.ts';
import type { KeyPath } from '../config/schema-issues.ts';
import type { YamlFile } from '../config/yaml-file.ts';
import { isSegment, referencesIn } from '../outbound/url-template.ts';
import { bind, findProfile, refuseVisitorsMarkup } from '../pipeline/admit.ts';
import { SinkError } from '../protocol/errors.ts';
import { unknownName } from '../text/wording.ts';
import { type Condition, fieldsIn } from '../validation/condition.ts';
import type { FieldRules } from '../validation/rules.ts';
import type { FormSettings } from './schema.ts';
import { operationOf } from './submission.ts';

type Rules = ReadonlyMap<string, FieldRules>;

/** Checks that each field which a form's other parts name is declared, and warns of those that nothing uses. */
export function checkFieldReferences(file: YamlFile, settings: FormSettings, rules: Rules): void {
  const used = new Set<string>();
  const use = (key: KeyPath, names: readonly string[]): void => {
    for (const name of names) {
      used.add(name);
      if (!rules.has(name)) file.report(key, unknownName('field', name, rules.keys()));
    }
  };
  const useInUrl = (key: KeyPath, text: string): void => {
    use(key, referencesIn(text));
    const formats = referencesIn(text).map((name) => rules.get(name)?.format);
    if (formats.some((format) => format?.kind === 'file' || (format?.kind === 'choice' && format.multiple))) {
      file.report(key, 'A file or a multiple choice cannot be part of a URL.');
    }
  };
  for (const [index, entry] of settings.path.entries()) {
    useInUrl(['path', index], entry);
    if (!isSegment(entry) || entry.includes('/'))
      file.report(['path', index], 'Each entry is one segment: not empty, a dot or two, and with no slash.');
  }
  for (const [name, value] of Object.entries(settings.query)) useInUrl(['query', name], value);
  for (const [index, { field, when = true }] of settings.operations.entries()) {
    use(['operations', index, 'field'], field === undefined ? [] : [field]);
    use(['operations', index, 'when'], fieldsIn(when));
  }
  for (const { name, required, visible } of rules.values()) {
    use(['fields', name, 'required'], fieldsIn(required));
    use(['fields', name, 'visible'], fieldsIn(visible));
    if (dependsOn(visible, name, rules))
      file.report(['fields', name, 'visible'], 'Whether the field is visible depends on itself.');
  }
  for (const { name, format } of rules.values()) {
    if (!used.has(name) && format.kind !== 'checkbox')
      file.warn(['fields', name], 'No operation sends this field, so its value goes nowhere.');
  }
}

function dependsOn(condition: Condition, field: string, rules: Rules, seen: Set<string> = new Set()): boolean {
  return fieldsIn(condition).some((name) => {
    if (name === field || seen.has(name)) return name === field;
    return dependsOn(rules.get(name)?.visible ?? true, field, rules, seen.add(name));
  });
}

/** Checks a form's operations against its profiles. */
export function checkOperations(file: YamlFile, settings: FormSettings, profiles: Config['profiles']): void {
  const attempt = <Found>(key: KeyPath, work: () => Found): Found | undefined => {
    try {
      return work();
    } catch (error) {
      if (error instanceof SinkError) return file.report(key, error.message);
      throw error;
    }
  };
  const profileIn = attempt(['profile'], () => findProfile(settings.profile, profiles));
  const profileOut =
    settings.profileOut === undefined
      ? profileIn
      : attempt(['profileOut'], () => findProfile(settings.profileOut, profiles));
  for (const [index, operation] of settings.operations.entries()) {
    const key = ['operations', index];
    const reads = operation.action === 'get';
    const profile = reads ? profileOut : profileIn;
    if (((reads && settings.profileOut) || settings.profile) === undefined)
      file.report(key, 'The form needs a profile.');
    if (!reads && settings.template === undefined) file.report(key, 'The form needs a template to edit.');
    if (profile)
      attempt(key, () =>
        refuseVisitorsMarkup(
          bind(
            operationOf(operation, () => []),
            profile,
          ),
        ),
      );
  }
}
