import * as z from 'zod';
import { section } from '#shared/base/settings/schema-issues.ts';
import { parseDuration, scalar } from '#shared/base/settings/value-schemas.ts';
import { stepSchema } from '../flow/schema.ts';
import { formSchema } from '../form/schema.ts';
import { mailKeys } from '../mail/schema.ts';
import { prefillSchema } from '../prefill/schema.ts';
import { requestSchema } from '../request/schema.ts';

const { title, description, language, ...rest } = formSchema.shape;

const lifetime = scalar(
  (text) => parseDuration(text) || undefined,
  'how long to keep each submission, such as 90d for 90 days',
);

/** The content of a form's file. */
export const namedFormSchema = section({
  title,
  description,
  language,
  ...requestSchema.shape,
  target: z
    .string()
    .optional()
    .describe('The name of a target. A form has this or `steps`, unless it only keeps or mails.'),
  prefill: prefillSchema.optional(),
  steps: z
    .array(stepSchema)
    .min(1, 'Give at least one step.')
    .optional()
    .describe('Several calls. See [flows](flows.md).'),
  result: z
    .record(z.string(), z.string())
    .optional()
    .describe('With `steps`: the values that the visitor gets, by name.'),
  keep: lifetime
    .refine((milliseconds) => milliseconds <= 36_500 * 86_400_000, 'Expected at most 36500d, which is 100 years.')
    .optional()
    .describe('Stores each valid submission in the [inbox](inbox.md) for so long.'),
  ...mailKeys,
  ...rest,
});

export type NamedFormSettings = z.output<typeof namedFormSchema>;
