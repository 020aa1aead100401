import type { Report } from '#shared/base/settings/report.ts';
import { createMatcher } from '#shared/content/expression/pattern.ts';
import { checkField } from '#shared/content/validation/check-field.ts';
import { fieldError } from './describe.ts';
import { asTyped } from './entries.ts';
import type { Form } from './form.ts';
import { inLanguage } from './in-language.ts';

/** Warns of a default that would make the untouched form fail. */
export function warnOfDefaults(declared: Form, warn: Report): void {
  const { language, fields } = declared.settings;
  const form = inLanguage(declared, language);
  for (const [name, rules] of form.rules) {
    const { default: written, options } = fields[name] ?? {};
    // Options from a list or a script are not known yet.
    if (written === undefined || (options && !Array.isArray(options))) continue;
    const { problem, readings } = checkField(
      rules,
      written.map((value) => asTyped(value, rules)),
      createMatcher(),
    );
    if (problem)
      warn(
        ['fields', name, 'default'],
        `The field refuses its own default: ${fieldError(form, name, problem, language, readings).message}`,
      );
  }
}
