import { BUILT_IN_LANGUAGES, type Translatable } from '#shared/content/language/languages.ts';
import { fixedOptions } from './field-schema.ts';
import { textsOfPages } from './pages.ts';
import type { FormSettings } from './schema.ts';

export function languagesOf(settings: FormSettings): string[] {
  const { language, title, description, messages, texts, fields } = settings;
  const ofFields = Object.values(fields)
    .flatMap((field) => [field, ...Object.values(field.fields ?? {})])
    .flatMap((field) => [
      ...[field.label, field.help, field.tooltip, field.placeholder, field.message, ...Object.values(field.messages)],
      ...(fixedOptions(field) ?? []).map(({ label }) => label),
    ]);
  const all: (Translatable | undefined)[] = [
    title,
    description,
    ...Object.values(messages),
    ...Object.values(texts),
    ...ofFields,
    ...textsOfPages(settings),
  ];
  return [
    ...new Set([
      language,
      ...all.flatMap((text) => (typeof text === 'object' ? Object.keys(text) : [])),
      ...BUILT_IN_LANGUAGES,
    ]),
  ];
}
