import * as z from 'zod';
import { fallbacks, translation } from '#shared/content/language/languages.ts';
import { ownMember } from '#shared/content/profile/provider.ts';
import type { ScriptNeeds } from './handler.ts';
import { ApiError, type Handler, handler, type ScriptContext } from './handler.ts';

const MASK = '***';
const LONGEST_LINE = 2000;

export const CONTENT_API: Readonly<Record<string, Handler>> = {
  'config.get': handler(
    z.tuple([z.string()]),
    ([key], { needs }) => settingOf(key, needs) ?? refuse('scripts.config has no such key.'),
  ),
  'config.getOrDefault': handler(
    z.tuple([z.string(), z.unknown()]),
    ([key, fallback], { needs }) => settingOf(key, needs) ?? fallback,
  ),
  text: handler(z.tuple([z.string(), z.string().optional()]), ([name, language], { needs }) => {
    const text = ownMember(needs.scripts.settings.texts, name) ?? refuse('scripts.texts has no such text.');
    return language === undefined
      ? null
      : (translation(text, fallbacks(language, language)) ?? refuse('The text is not in that language.'));
  }),
  log: handler(
    z.tuple([z.enum(['debug', 'info', 'warn', 'error']), z.string(), z.array(z.string().nullable())]),
    ([level, template, values], { needs }, script) => {
      // A message that the file does not hold word for word was put together at run time, perhaps from a value.
      const isLiteral = needs.scripts.sources.get(script)?.source.replaceAll('\\', '').includes(template);
      const rest = values.map((value) => value ?? MASK);
      const filled = isLiteral ? template.replaceAll('{}', () => rest.shift() ?? '{}') : MASK;
      needs.log[level]({ script, text: [filled, ...rest].join(' ').trim().slice(0, LONGEST_LINE) }, 'script log');
    },
  ),
};

/** A text of `scripts.texts`, in the visitor's language or the nearest that it has. */
export function textFor(name: string, { needs, language = 'en', scope }: ScriptContext): string | undefined {
  const text = ownMember(needs.scripts.settings.texts, name);
  return translation(text, [...fallbacks(language, scope?.form.settings.language ?? 'en'), ...Object.keys(text ?? {})]);
}

function settingOf(key: string, { scripts }: ScriptNeeds): string | undefined {
  return ownMember(scripts.settings.config, key);
}

function refuse(message: string): never {
  throw new ApiError(message);
}
