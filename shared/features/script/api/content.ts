import * as z from 'zod';
import { fallbacks, translation } from '#shared/content/language/languages.ts';
import { ownMember } from '#shared/content/profile/provider.ts';
import type { Config } from '#shared/project/config.ts';
import { ApiError, type Handler, handler, type Occasion } from './call.ts';

const MASK = '***';
const LONGEST_LINE = 2000;

export const CONTENT_API: Readonly<Record<string, Handler>> = {
  'config.get': handler(
    z.tuple([z.string()]),
    ([key], { runtime }) => settingOf(key, runtime.config) ?? refuse('scripts.config has no such key.'),
  ),
  'config.getOrDefault': handler(
    z.tuple([z.string(), z.unknown()]),
    ([key, fallback], { runtime }) => settingOf(key, runtime.config) ?? fallback,
  ),
  text: handler(z.tuple([z.string(), z.string().optional()]), ([name, language], { runtime }) => {
    const text = ownMember(runtime.config.settings.scripts?.texts, name) ?? refuse('scripts.texts has no such text.');
    return language === undefined
      ? null
      : (translation(text, fallbacks(language, language)) ?? refuse('The text is not in that language.'));
  }),
  log: handler(
    z.tuple([z.enum(['debug', 'info', 'warn', 'error']), z.string(), z.array(z.string().nullable())]),
    ([level, template, values], { runtime }, script) => {
      // A message that the file does not hold word for word was put together at run time, perhaps from a value.
      const isLiteral = runtime.config.scripts.get(script)?.source.replaceAll('\\', '').includes(template);
      const rest = values.map((value) => value ?? MASK);
      const filled = isLiteral ? template.replaceAll('{}', () => rest.shift() ?? '{}') : MASK;
      runtime.log[level]({ script, text: [filled, ...rest].join(' ').trim().slice(0, LONGEST_LINE) }, 'script log');
    },
  ),
};

/** A text of `scripts.texts`, in the visitor's language or the nearest that it has. */
export function textFor(name: string, { runtime, language = 'en', scope }: Occasion): string | undefined {
  const text = ownMember(runtime.config.settings.scripts?.texts, name);
  return translation(text, [...fallbacks(language, scope?.form.settings.language ?? 'en'), ...Object.keys(text ?? {})]);
}

function settingOf(key: string, { settings }: Config): string | undefined {
  return ownMember(settings.scripts?.config, key);
}

function refuse(message: string): never {
  throw new ApiError(message);
}
