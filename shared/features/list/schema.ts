import * as z from 'zod';
import { section } from '#shared/base/settings/schema-issues.ts';
import { duration, flag, text } from '#shared/base/settings/value-schemas.ts';
import { patternSchema } from '#shared/content/expression/pattern.ts';
import { accessSchema } from '#shared/io/identity/schema.ts';

const LIST_QUERY_KEYS = ['sortCriteria', 'sortOrder', 'pageNumber', 'pageSize', 'format'];

const parameterName = z
  .string()
  .regex(/^[A-Za-z]\w*$/, 'A name is made of letters, digits and underscores.')
  .refine((name) => !LIST_QUERY_KEYS.includes(name), 'Every list has this parameter already.');

const parameter = section({
  required: flag.prefault(false).describe('One in the path is always required.'),
  default: text.optional().describe('Used when the query lacks it.'),
  pattern: patternSchema('pattern').optional().describe('A regular expression for the whole value.'),
});

export const listSchema = section({
  source: z.string().describe('A URL inside a target. `{name}` in its path or query takes a parameter.'),
  profile: z.string().describe('The profile that reads it.'),
  public: flag
    .optional()
    .describe('`true` or `access` is required if the target has credentials. `false` keeps the list for forms alone.'),
  access: accessSchema,
  cache: duration.optional().describe('How long its documents are kept. Default: not at all.'),
  follow: z.array(z.string()).prefault([]).describe('Closed targets, besides its own, that links in it may lead to.'),
  parameters: z.record(parameterName, parameter.prefault({})).prefault({}),
});

export type ListSettings = z.output<typeof listSchema>;
