import * as z from 'zod';
import { section } from '#shared/base/settings/schema-issues.ts';
import { flag } from '#shared/base/settings/value-schemas.ts';
import { namespacesSchema } from '#shared/content/selection/selections.ts';
import { urlKeys } from '../request/schema.ts';

const selections = z.record(z.string(), z.string());

export const prefillSchema = section({
  read: section(urlKeys).optional().meta({
    description: 'The record to [edit](editing.md): `{ target, path, query }`. Default: the URL that is written.',
    brief: true,
  }),
  values: z
    .record(z.string(), z.union([z.string(), section({ items: z.string(), values: selections })]))
    .optional()
    .describe(
      'Fields and selections. A group takes `{ items, values }`. Default: the `set` operations, read backwards.',
    ),
  namespaces: namespacesSchema,
  version: z
    .string()
    .optional()
    .describe("The selection of the record's version. Default: its ETag, or else all of it."),
  public: flag
    .optional()
    .describe('`true` shows the record to anyone who knows its address. Needed unless the form has `access`.'),
});

export type PrefillSettings = z.output<typeof prefillSchema>;
