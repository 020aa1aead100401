import * as z from 'zod';
import { messageOf } from '#shared/base/result/errors.ts';
import { section } from '#shared/base/settings/schema-issues.ts';
import { PAGE_TEXTS } from '#shared/content/language/catalogue.ts';
import type { Translatable } from '#shared/content/language/languages.ts';
import { inLanguages, translatable } from '#shared/content/language/schema.ts';
import { RULE_CODES } from '#shared/content/validation/rules.ts';
import { formatMessage, MESSAGE_ARGUMENTS } from './message.ts';

export const message = inLanguages(
  z.string().superRefine((text, context) => {
    try {
      formatMessage(text, 'en', MESSAGE_ARGUMENTS);
    } catch (error) {
      const known = Object.keys(MESSAGE_ARGUMENTS).join(', ');
      context.addIssue(
        `Not a valid ICU message (${messageOf(error).split('\n')[0]}). Write a literal { as '{'. The arguments are ${known}.`,
      );
    }
  }),
);

function optionalKeys(
  keys: readonly string[],
  value: z.ZodType<Translatable>,
): z.ZodPrefault<z.ZodType<Partial<Record<string, Translatable>>>> {
  return section(Object.fromEntries(keys.map((key) => [key, value.optional()]))).prefault({});
}

export const ruleMessages = optionalKeys(RULE_CODES, message);
export const pageTexts = optionalKeys(PAGE_TEXTS, translatable);
