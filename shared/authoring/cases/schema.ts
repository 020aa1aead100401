import * as z from 'zod';
import { section } from '#shared/base/settings/schema-issues.ts';
import { keyword, oneOrMore, scalar, text, wholeNumber } from '#shared/base/settings/value-schemas.ts';
import { WRITE_METHODS } from '#shared/sending/submission/submission.ts';

const upload = section({
  filename: z.string(),
  contentType: z.string().prefault('application/octet-stream'),
  content: z.string(),
});
const headers = z.record(z.string(), text).prefault({});
// A structure stands for its JSON.
const body = z.union([z.string(), z.array(z.unknown()), z.record(z.string(), z.unknown())]);

const reply = section({ status: wholeNumber(200, 599).prefault(200), headers, body: body.prefault('') });

const request = section({
  method: keyword(WRITE_METHODS).optional(),
  path: z.string().optional(),
  headers,
  body: body.optional(),
  attributes: z.record(z.string(), oneOrMore(text)).prefault({}),
});

const expected = z
  .union([scalar((word) => (word === 'none' ? word : undefined), 'none, or the request'), request])
  .optional();
const rows = z.array(z.record(z.string(), text)).optional();

const mail = section({
  to: oneOrMore(text).optional(),
  replyTo: text.optional(),
  subject: text.optional(),
  contains: oneOrMore(text).optional(),
  attachments: z.array(text).optional(),
});

/** The content of a `<form>.test.yaml` file. */
export const casesSchema = z.array(
  section({
    name: z.string(),
    language: z.string().optional(),
    fields: z.record(z.string(), oneOrMore(z.union([text, upload])).optional()).prefault({}),
    prefilled: z.record(z.string(), oneOrMore(text).optional()).optional(),
    pages: z.array(text).optional(),
    review: z.record(z.string(), oneOrMore(text)).optional(),
    reads: z.record(z.string(), reply).prefault({}),
    user: z.record(z.string(), z.unknown()).prefault({}),
    reply: reply.prefault({}),
    steps: z.record(z.string(), section({ reply: reply.prefault({}), request: expected, rows })).prefault({}),
    request: expected,
    mails: z.array(mail, 'Expected a list of mails, or [] for none.').optional(),
    result: z.record(z.string(), z.unknown()).prefault({ status: 'success' }),
  }),
);

export type Case = z.output<typeof casesSchema>[number];
