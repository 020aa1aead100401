import * as z from 'zod';
import { section } from '#shared/base/settings/schema-issues.ts';
import { flag, oneOrMore, timeout } from '#shared/base/settings/value-schemas.ts';
import { languageTag, translatable } from '#shared/content/language/schema.ts';
import { accessSchema } from '#shared/io/identity/schema.ts';
import { fieldName, fieldSchema, validateOn } from './field-schema.ts';
import { pageKeys } from './page-schema.ts';
import { scriptUse } from './script-use.ts';
import { pageTexts, ruleMessages } from './text-schema.ts';

/** The keys of a form that have nothing to do with where its values go. */
export const formSchema = section({
  title: translatable.optional().describe("Default: made from the file's name."),
  description: translatable.optional().describe('A paragraph under the title.'),
  language: languageTag.prefault('en').describe('For visitors whose own language the form does not have.'),
  computed: z
    .record(fieldName, scriptUse)
    .prefault({})
    .describe('Values that [scripts](scripts.md) work out, by name.'),
  validate: oneOrMore(scriptUse).optional().describe('Scripts that check the whole form.'),
  public: flag.prefault(true).describe("`false` takes away its URL, and keeps it for other forms' steps."),
  access: accessSchema,
  redirect: z.string().optional().describe('Where a browser goes after success: a path, or a URL inside `origins`.'),
  validateOn: validateOn
    .prefault('blur')
    .describe('When the browser checks a field: `blur`, or `input` for every character.'),
  messages: ruleMessages.describe('A message for each rule, for all fields.'),
  texts: pageTexts.describe("The page's own words. See Languages."),
  spam: section({
    honeypot: flag.prefault(true).describe('Refuses a post that fills the hidden `_gotcha` field.'),
    minTime: timeout.optional().describe('Refuses a post that comes sooner than this after the form was fetched.'),
    proofOfWork: flag.prefault(false).describe('Has the browser solve an ALTCHA challenge.'),
  }).prefault({}),
  ...pageKeys,
  fields: z.record(fieldName, fieldSchema.prefault({})).prefault({}),
});

export type FormSettings = z.output<typeof formSchema>;
