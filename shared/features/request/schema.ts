import * as z from 'zod';
import { TOKEN } from '#shared/base/http/syntax.ts';
import { section } from '#shared/base/settings/schema-issues.ts';
import { duration, flag, keyword, oneOrMore, text } from '#shared/base/settings/value-schemas.ts';
import { headersSchema } from '#shared/content/body/headers.ts';
import { bodySchema } from '#shared/content/body/schema.ts';
import { condition } from '#shared/content/expression/parse-condition.ts';
import { replySchema } from '#shared/content/reply/rules.ts';
import { namespacesSchema } from '#shared/content/selection/selections.ts';
import { ACTIONS, SOURCE_TYPES, VALUE_ENCODINGS, WRITE_METHODS } from '#shared/sending/submission/submission.ts';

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

export const urlKeys = {
  target: z.string().describe('The name of a target.'),
  path: z.array(text).prefault([]).describe("Segments after the target's URL. `{name}` takes a field's value."),
  trailingSlash: flag.prefault(false).describe('Ends the path with a slash.'),
  query: z
    .record(z.string(), text)
    .prefault({})
    .describe('Query parameters, with `{name}` too. An empty one is left out.'),
};

const settleSchema = section({
  path: urlKeys.path,
  trailingSlash: urlKeys.trailingSlash,
  query: urlKeys.query.describe('Query parameters, with `{name}` too.'),
  found: z
    .string()
    .min(1)
    .optional()
    .describe('A selection that finds something if the write arrived. Default: any 2xx is found, and 404 is not.'),
  namespaces: namespacesSchema,
  after: duration.prefault('5m').describe('How long the target may take to show a write. Only then is it sent again.'),
});

/** One write to a target: a whole form's, or a step's. */
export const requestSchema = section({
  ...urlKeys,
  method: keyword(WRITE_METHODS).prefault('post').describe('`post`, `put`, `delete` or `patch`.'),
  body: z
    .union([keyword(['json', 'form', 'multipart']), bodySchema])
    .optional()
    .describe('[What to send](bodies.md). `json`, `form` or `multipart` alone sends every field under its own name.'),
  headers: headersSchema.prefault({}).describe('Request headers. Their values take `${name}`.'),
  reply: replySchema.optional(),
  settle: settleSchema
    .optional()
    .describe(
      'A GET on the same target that [tells whether the write arrived](delivery.md#settling-an-unknown-outcome).',
    ),
  template: z
    .string()
    .optional()
    .describe("The document's URI, in place of `body`, or `self` to read the URL that is being written."),
  schema: z
    .string()
    .min(1)
    .optional()
    .describe(
      "An XSD that the XML must [keep to](bodies.md#checking-against-a-schema), as a path from the project's folder.",
    ),
  profile: z.string().optional().describe('The profile for the template.'),
  profileOut: z.string().optional().describe('The profile for the reply. Default: `profile`.'),
  operations: z.array(operationSchema).prefault([]).describe('The [changes](profiles.md#operations) to the template.'),
  resultHeaders: z
    .array(z.string().regex(TOKEN, 'Expected a header name.'))
    .prefault([])
    .describe('Reply headers to return.'),
  soapAction: z
    .string()
    .regex(/^[!#-[\]-~]*$/, 'Expected a URI, without quotes.')
    .optional()
    .describe('The action of a [SOAP](back-ends.md#soap) call.'),
  ifMatch: z.string().optional().describe('The field or result that holds the ETag which the record must still have.'),
});

export type RequestSettings = z.output<typeof requestSchema>;
export type OperationSettings = RequestSettings['operations'][number];
