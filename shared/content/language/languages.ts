import type { Catalogue } from './catalogue.ts';
import { de } from './de.ts';
import { en } from './en.ts';
import { es } from './es.ts';
import { fr } from './fr.ts';
import { it } from './it.ts';
import { nl } from './nl.ts';
import { pl } from './pl.ts';
import { pt } from './pt.ts';

/** One text for every language, or a text for each. */
export type Translatable = string | Readonly<Record<string, string>>;

const CATALOGUES: ReadonlyMap<string, Catalogue> = new Map(Object.entries({ en, de, pl, fr, es, it, nl, pt }));

// These write a decimal point. Read as plain Spanish, a Mexican's 1,500 would become one and a half.
const WITH_DECIMAL_POINT = [
  ...['419', 'BR', 'BZ', 'CU', 'DO', 'GT', 'HN', 'MX', 'NI', 'PA', 'PE', 'PR', 'SV', 'US'].map(
    (region) => `es-${region}`,
  ),
  'de-CH',
  'de-LI',
  'it-CH',
];

export const BUILT_IN_LANGUAGES = [...CATALOGUES.keys(), ...WITH_DECIMAL_POINT];

/** `de-AT` falls back on `de`, and then on the form's own language. */
export function fallbacks(language: string, own: string): string[] {
  return [language, own].flatMap((tag) => [tag, baseOf(tag)]);
}

export function baseOf(tag: string): string {
  return tag.replace(/-.*/, '');
}

export function catalogueFor(languages: readonly string[]): Catalogue {
  return CATALOGUES.get(languages.find((tag) => CATALOGUES.has(tag)) ?? 'en') ?? en;
}

/** Undefined if the text has none of these languages. */
export function translation(text: Translatable | undefined, languages: readonly string[]): string | undefined {
  return typeof text === 'object' ? languages.map((tag) => text[tag]).find((each) => each !== undefined) : text;
}

export function isLanguageTag(tag: string): boolean {
  try {
    return /^[a-z]{2,3}(-|$)/.test(tag) && Intl.getCanonicalLocales(tag).length === 1;
  } catch {
    return false;
  }
}
