import { z } from 'zod';
import { section } from '../config/schema-issues.ts';
import { TOKEN } from '../config/target-schema.ts';
import { flag, keyword, oneOrMore, text, timeout } from '../config/units.ts';
import { ACTIONS, SOURCE_TYPES, VALUE_ENCODINGS, WRITE_METHODS } from '../protocol/submission.ts';
import { fieldSchema, validateOn } from './field-schema.ts';
import { condition } from './parse-condition.ts';
import { languageTag, pageTexts, ruleMessages, translatable } from './text-schema.ts';

const fieldName = z
  .string()
  .regex(
    /^\p{L}[\p{L}\p{M}\p{N}_ .-]*$/u,
    "A field's name starts with a letter, and has letters, digits, dots, dashes and underscores.",
  )
  .refine((name) => !/^(ddc\.|altcha$)/i.test(name), 'This name is reserved.');

const operationSchema = section({
  action: keyword(ACTIONS),
  attribute: z.string(),
  field: z.string().optional(),
  value: oneOrMore(text).optional(),
  template: z.string().min(1).optional(),
  separator: z.string().min(1).optional(),
  valueType: keyword(SOURCE_TYPES).prefault('text'),
  templateType: keyword(SOURCE_TYPES).prefault('text'),
  valueEncoding: keyword(VALUE_ENCODINGS).prefault('base64'),
  when: condition.optional(),
}).superRefine(({ action, field, value, template, separator }, context) => {
  const sources = [field, value].filter((source) => source !== undefined).length;
  const writes = action !== 'get' && action !== 'remove';
  if (writes && sources !== 1) context.addIssue(`${action} needs either field or value.`);
  if (!writes && (sources > 0 || template !== undefined))
    context.addIssue(`${action} takes no field, value or template.`);
  if (separator !== undefined && !action.startsWith('add'))
    context.addIssue('separator goes only with the add actions.');
});

export const formSchema = section({
  title: translatable.optional().describe("Default: made from the file's name."),
  description: translatable.optional().describe('A paragraph under the title.'),
  language: languageTag.prefault('en').describe('For visitors whose own language the form does not have.'),
  target: z.string().describe('The name of a target.'),
  method: keyword(WRITE_METHODS).prefault('post').describe('`post`, `put`, `delete` or `patch`.'),
  path: z.array(text).prefault([]).describe("Segments after the target's URL. `{name}` takes a field's value."),
  trailingSlash: flag.prefault(false).describe('Ends the path with a slash.'),
  query: z
    .record(z.string(), text)
    .prefault({})
    .describe('Query parameters, with `{name}` too. An empty one is left out.'),
  template: z.string().optional().describe("The document's URI, or `self` to read the URL that is being written."),
  profile: z.string().optional().describe('The profile for the template.'),
  profileOut: z.string().optional().describe('The profile for the reply. Default: `profile`.'),
  operations: z.array(operationSchema).prefault([]).describe('See Operations.'),
  resultHeaders: z
    .array(z.string().regex(TOKEN, 'Expected a header name.'))
    .prefault([])
    .describe('Reply headers to return.'),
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
  fields: z.record(fieldName, fieldSchema.prefault({})).prefault({}),
});

export type FormSettings = z.output<typeof formSchema>;
export type OperationSettings = FormSettings['operations'][number];
