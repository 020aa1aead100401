import { memoised } from '#shared/base/text/memo.ts';
import type { FieldRules } from '#shared/content/validation/rules.ts';
import type { FieldSettings } from './field-schema.ts';
import type { Form } from './form.ts';

const withComma = new WeakMap<Form['rules'], Form['rules']>();

const decimalSeparatorOf = memoised((language) => {
  const parts = new Intl.NumberFormat(language, { numberingSystem: 'latn' }).formatToParts(0.5);
  return parts.find(({ type }) => type === 'decimal')?.value;
});

/** The form as its page in that language reads and writes numbers. */
export function inLanguage<Declared extends Form>(form: Declared, language: string): Declared {
  if (language === 'en' || decimalSeparatorOf(language) !== ',') return form;
  const rules =
    withComma.get(form.rules) ??
    new Map(Array.from(form.rules, ([name, own]) => [name, rulesWithComma(own, form.settings.fields[name])]));
  withComma.set(form.rules, rules).set(rules, rules);
  return rules === form.rules ? form : { ...form, rules };
}

// A program fills a hidden field in, and writes a point in any language.
function rulesWithComma(rules: FieldRules, settings: FieldSettings | undefined): FieldRules {
  const { format } = rules;
  if (format.kind === 'number' && !settings?.hidden) return { ...rules, format: { ...format, pageSeparator: ',' } };
  if (format.kind !== 'group') return rules;
  return {
    ...rules,
    format: {
      ...format,
      fields: format.fields.map((member) => rulesWithComma(member, settings?.fields?.[member.name])),
    },
  };
}
