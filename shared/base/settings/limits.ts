import type * as z from 'zod';
import { section } from './schema-issues.ts';
import { rate, size, timeout, wholeNumber } from './value-schemas.ts';
export const limitsSchema = section({
  body: size.prefault('25MB').describe('One post, uploads included.'),
  field: size.prefault('5MB').describe("One text field, and the text that a document's entities expand to."),
  fields: wholeNumber(1).prefault(2000).describe('Fields in one post.'),
  values: wholeNumber(1).prefault(10_000).describe('Values in one post, after splitting.'),
  depth: wholeNumber(1, 1000).prefault(256).describe('Nesting in a document.'),
  nodes: wholeNumber(1)
    .prefault(500_000)
    .describe('Elements and attributes in a document. Operations times nodes may be 20 times this.'),
  document: size.prefault('50MB').describe('What one post reads from URIs and fills into its document.'),
  uris: wholeNumber(1).prefault(20).describe('URIs that one post reads.'),
  response: size.prefault('25MB').describe('A reply or a file that is read, after decompression.'),
  links: wholeNumber(1)
    .prefault(1000)
    .describe('Linked documents, and further pages, that one request for a list reads.'),
  rows: wholeNumber(1).prefault(1000).describe('Rows that one step of a flow reads or joins.'),
  calls: wholeNumber(1).prefault(100).describe('Steps that one flow runs, each row of a `forEach` counted.'),
  cache: size.prefault('64MB').describe('The cached documents of all lists.'),
  queue: wholeNumber(1)
    .prefault(100_000)
    .describe('Deliveries that wait, of all targets. Past it a post that would be queued gets 503.'),
  draft: size.prefault('25MB').describe('One [draft](long-forms.md#limits), files included.'),
  drafts: size.prefault('2GB').describe('All open drafts. One address or user may take a tenth of it.'),
  draftsEach: wholeNumber(1).prefault(200).describe('Open drafts of one address or user.'),
  inbox: size
    .prefault('2GB')
    .describe('All [kept submissions](inbox.md), files included. Past it a post to a form with `keep` gets 503.'),
  state: size.prefault('1MB').describe("One visitor's render state."),
  rate: rate.prefault('600/min').describe('Requests per client address; `false` turns it off.'),
  upload: timeout.prefault('20s').describe('How long an upload may stall. Beyond it, it must average 1 KB a second.'),
  concurrency: wholeNumber(1).prefault(1000).describe('Requests in progress. Past it the answer is 503.'),
  buffer: size.prefault('256MB').describe('The bodies of all posts in progress. Past it the answer is 503.'),
  memory: size
    .prefault('320MB')
    .describe('What posts, replies, lists and deliveries in progress take in memory. Past it they wait, or get 503.'),
});

export type Limits = z.output<typeof limitsSchema>;
