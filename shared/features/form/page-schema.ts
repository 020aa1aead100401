import * as z from 'zod';
import { section } from '#shared/base/settings/schema-issues.ts';
import { duration, flag } from '#shared/base/settings/value-schemas.ts';
import type { Block } from '#shared/content/description/pages.ts';
import { condition } from '#shared/content/expression/parse-condition.ts';
import type { Translatable } from '#shared/content/language/languages.ts';
import { translatable } from '#shared/content/language/schema.ts';

const plainBlocks = [
  z.string().transform((name): Block<Translatable> => ({ names: [name] })),
  z.array(z.string()).transform((names): Block<Translatable> => ({ names })),
  section({ paragraph: translatable }),
] as const;

const headed = section({ section: translatable, fields: z.array(z.union(plainBlocks)) }).transform(
  ({ section: heading, fields }): Block<Translatable> => ({ section: heading, blocks: fields }),
);

const pageSchema = section({
  title: translatable.optional(),
  description: translatable.optional(),
  when: condition.optional(),
  fields: z.array(z.union([...plainBlocks, headed])).min(1, 'Give at least one field or paragraph.'),
});

/** The keys of a long form. */
export const pageKeys = {
  pages: z
    .array(pageSchema)
    .min(1, 'Give at least one page.')
    .optional()
    .describe('Splits the form into [pages](long-forms.md), each as `{ title, description, when, fields }`.'),
  review: flag.prefault(false).describe('Shows all answers for a last check before they are sent.'),
  drafts: section({
    keep: duration.prefault('30d').describe('How long a [draft](long-forms.md#drafts) is kept after its last change.'),
  }).optional(),
  confirmation: section({
    title: translatable.optional().describe('The heading after a success.'),
    text: translatable.optional().describe('The paragraph under it.'),
    values: z
      .record(z.string(), translatable)
      .optional()
      .describe("Labels, by the name of a result's value or a field. Default: all of the result's values."),
  }).optional(),
};

export type PageSettings = z.output<typeof pageSchema>;
