import * as z from 'zod';
import { section } from '#shared/base/settings/schema-issues.ts';
import { duration, flag, keyword, text } from '#shared/base/settings/value-schemas.ts';
import { headersSchema } from '#shared/content/body/headers.ts';
import { bodySchema } from '#shared/content/body/schema.ts';
import { patternSchema } from '#shared/content/expression/pattern.ts';
import { namespacesSchema } from '#shared/content/selection/selections.ts';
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
  items: z.string().optional().describe('The [selection](replies.md#selections) that finds its items.'),
  values: z.record(z.string(), z.string()).optional().describe('Names and selections, read from each item.'),
  namespaces: namespacesSchema,
  profile: z.string().optional().describe('In place of `items` and `values`: the profile that reads it.'),
  paging: z
    .union([
      keyword(['link']),
      section({ next: z.string() }),
      section({ offset: z.string() }),
      section({ page: z.string() }),
    ])
    .optional()
    .describe('How to [read it to its end](lists.md#paging): `link`, `{ next }`, `{ offset }` or `{ page }`.'),
  method: keyword(['get', 'post', 'propfind', 'report'])
    .prefault('get')
    .describe('`get`, `post`, `propfind` or `report`. The target must allow it.'),
  headers: headersSchema.prefault({}).describe('Request headers. `${name}` takes a parameter.'),
  body: z
    .union([
      z
        .string()
        .regex(/^\s*</, 'Expected XML, or one of json, xml, form and text.')
        .transform((xml) => bodySchema.parse({ xml })),
      bodySchema,
    ])
    .optional()
    .describe('A [body](bodies.md) that asks for the list. `${name}` takes a parameter.'),
  public: flag
    .optional()
    .describe('`true` or `access` is required if the target has credentials. `false` keeps the list for forms alone.'),
  access: accessSchema,
  cache: duration.optional().describe('How long its documents are kept. Default: not at all.'),
  follow: z.array(z.string()).prefault([]).describe('Closed targets, besides its own, that links in it may lead to.'),
  parameters: z.record(parameterName, parameter.prefault({})).prefault({}),
});

export type ListSettings = z.output<typeof listSchema>;
