import * as z from 'zod';
import { section } from '#shared/base/settings/schema-issues.ts';
import { flag, keyword } from '#shared/base/settings/value-schemas.ts';
import { accessSchema } from '#shared/io/identity/schema.ts';
import { plainFields } from '../form/field-schema.ts';
import { listSchema } from '../list/schema.ts';

const { parameters, follow } = listSchema.shape;

export const dataPageSchema = section({
  source: z.string().describe("The collection's URL, inside a target."),
  record: z.string().optional().describe("One record's URL, with `{id}`."),
  profile: z.string().describe('The profile that reads the collection.'),
  recordProfile: z.string().optional().describe('The one for a single record. Default: `profile`.'),
  public: flag.optional().describe('`true` lets anyone in. A data page has either this or `access`.'),
  access: accessSchema,
  writeAccess: accessSchema.describe('What PUT and DELETE need as well.'),
  methods: z
    .array(keyword(['get', 'put', 'delete']))
    .prefault(['get'])
    .describe('`put` and `delete` can be added.'),
  fields: plainFields.optional().meta({
    description: "The attributes that PUT may change, each with a [field's rules](forms.md#keys).",
    brief: true,
  }),
  claims: z
    .record(z.string(), z.string())
    .prefault({})
    .describe('Attributes that hold a claim. A user reaches only the records where they match.'),
  insert: section({
    template: z.string().describe("The URI of a new record's document. Without `insert`, PUT only updates."),
    method: keyword(['put', 'post'])
      .prefault('put')
      .describe("`put` to the record's URL, or `post` to the collection's."),
    id: z.string().optional().describe('The attribute that takes the id. `post` needs it.'),
  }).optional(),
  xslt: z.string().optional().describe('A stylesheet file that transforms the XML answer.'),
  resultXPath: z.string().optional().describe('Picks a part of the XML answer, after the stylesheet.'),
  follow,
  parameters: parameters.meta({ description: "As a list's.", brief: true }),
}).superRefine(({ record, access, methods, fields, insert, claims, public: open }, context) => {
  const puts = methods.includes('put');
  if ((open === true) === (access !== undefined))
    context.addIssue('Say who may use it: give either access or public: true.');
  if (record === undefined && (puts || methods.includes('delete'))) context.addIssue('put and delete need record.');
  if (puts ? fields === undefined : (fields ?? insert) !== undefined)
    context.addIssue('fields and insert go with the method put, which needs fields.');
  if (insert?.method === 'post' && insert.id === undefined) context.addIssue('insert by post needs id.');
  if (Object.keys(claims).length > 0 && access === undefined) context.addIssue('claims need access.');
});

export type DataPageSettings = z.output<typeof dataPageSchema>;
