import * as z from 'zod';
import { text as anyText } from '#shared/base/settings/value-schemas.ts';
import type { Translatable } from './languages.ts';
import { isLanguageTag } from './languages.ts';

export const languageTag = z.string().refine(isLanguageTag, 'Expected a language such as de or pt-BR.');

export function inLanguages(text: z.ZodType<string>): z.ZodType<Translatable> {
  return z.union([
    text,
    z.record(languageTag, text).refine((texts) => Object.keys(texts).length > 0, 'Give at least one language.'),
  ]);
}

export const translatable = inLanguages(anyText);
