import { type Direction, directionOf } from '#shared/content/language/direction.ts';
import { BUILT_IN_LANGUAGES, baseOf, type Translatable } from '#shared/content/language/languages.ts';
import { fixedOptions } from './field-schema.ts';
import { textsOfPages } from './pages.ts';
import type { FormSettings } from './schema.ts';

export function languagesOf(settings: FormSettings): string[] {
  return [...new Set([...writtenLanguages(settings), ...BUILT_IN_LANGUAGES])];
}

/** In a language that only the built-in messages have, the form's texts are still in its own, and set the direction. */
export function directionIn(settings: FormSettings, language: string): Direction {
  const isWritten = writtenLanguages(settings).some((tag) => baseOf(tag) === baseOf(language));
  return directionOf(isWritten ? language : settings.language);
}

function writtenLanguages(settings: FormSettings): string[] {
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
  return [language, ...all.flatMap((text) => (typeof text === 'object' ? Object.keys(text) : []))];
}
