import * as z from 'zod';
import { section } from '#shared/base/settings/schema-issues.ts';
import { keyword, oneOrMore, scalar, text } from '#shared/base/settings/value-schemas.ts';
import { oneOf } from '#shared/base/text/wording.ts';
export const BODY_KINDS = ['json', 'xml', 'form', 'multipart', 'text', 'file'] as const;

const pairs = z.record(z.string(), oneOrMore(text).optional()).optional();

/** It is compiled where its form's fields and its target are known. */
export const bodySchema = section({
  json: z.unknown().optional().describe('A YAML structure, sent as JSON.'),
  xml: z.string().optional().describe('The document as text, with references in its text and attribute values.'),
  form: pairs.describe('Names and values, sent URL-encoded.'),
  multipart: pairs.describe('Names and values. A file field is a file part.'),
  text: z.string().optional().describe('Text, escaped as its `contentType` needs.'),
  file: z.string().optional().describe('One reference to a file field, whose bytes are sent as they are.'),
  contentType: scalar((value) => (/^[\w.+-]+\/[!-~][ -~]*$/.test(value) ? value : undefined), 'a type such as text/csv')
    .optional()
    .describe("Replaces the implied type, and the target's."),
  empty: keyword(['omit', 'keep']).prefault('omit').describe('`keep` sends what is empty, too.'),
}).refine(
  (body) => BODY_KINDS.filter((kind) => body[kind] !== undefined).length === 1,
  `Give one of ${oneOf(BODY_KINDS)}.`,
);

export type BodySettings = z.output<typeof bodySchema>;
