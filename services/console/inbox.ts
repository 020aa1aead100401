import express, { Router } from 'express';
import * as z from 'zod';
import { badParameter } from '#shared/base/result/errors.ts';
import { decrypt, encrypt } from '#shared/base/secret/encryption.ts';
import { eraseSubmissions } from '#shared/features/inbox/delete.ts';
import { EXPORT_FORMATS, exportSubmissions } from '#shared/features/inbox/export.ts';
import { rangeOf } from '#shared/features/inbox/period.ts';
import type { SubmissionFilter } from '#shared/features/inbox/read.ts';
import { listed, pageOfSubmissions, submissionsWithAddress } from '#shared/features/inbox/summary.ts';
import { SUBMISSION_OUTCOMES } from '#shared/io/store/tables.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import { redirect, sendPage } from '../sink/send.ts';
import { sendDownload } from './download.ts';
import { addressPage, type InboxChoice, inboxPage, inboxUrl, LONGEST_SEARCH } from './pages/inbox.ts';

const PAGE_SIZE = 50;
const SEARCH_CONTEXT = 'inbox search';

const orBlank = <Schema extends z.ZodType>(schema: Schema) =>
  z.preprocess((value) => (value === '' ? undefined : value), schema.optional());
const word = orBlank(z.string());
const count = orBlank(z.coerce.number().int().nonnegative());
const choiceSchema = z.object({
  form: orBlank(z.string().regex(/^\P{Cc}+$/u)),
  outcome: orBlank(z.enum(SUBMISSION_OUTCOMES)),
  since: word,
  until: word,
  sealed: word,
  before: count,
});
const searchSchema = choiceSchema.extend({ search: orBlank(z.string().trim().max(LONGEST_SEARCH)) });
const exportSchema = choiceSchema.extend({ format: z.enum(EXPORT_FORMATS) });
const addressSchema = z.object({ address: z.string().max(320), before: count });
const deletedSchema = z.object({ deleted: z.coerce.number(), left: z.coerce.number() });

/** A filter that is not understood is refused, or an export would hold more than was asked for. */
function read<Output>(schema: z.ZodType<Output>, input: unknown): Output {
  const parsed = schema.safeParse(input ?? {});
  if (parsed.success) return parsed.data;
  throw badParameter(`This is missing or wrong: ${parsed.error.issues.map(({ path }) => path.join('.')).join(', ')}.`);
}

export function inboxRoutes(runtime: Runtime): Router {
  const { keyring, log } = runtime;

  // A search is personal data. It is posted, and stands in URLs only sealed, so that no history or proxy's log has it.
  const filterOf = ({ sealed, since, until, ...rest }: InboxChoice): SubmissionFilter => {
    const search = sealed && decrypt(sealed, SEARCH_CONTEXT, keyring.keys('console'))?.toString();
    if (sealed && search === undefined) throw badParameter('This search can no longer be read. Search again.');
    return { ...rest, search, ...rangeOf({ since, until }) };
  };

  return Router()
    .get('/inbox', async ({ query }, response) => {
      const choice = read(choiceSchema, query);
      const filter = filterOf(choice);
      const page = await pageOfSubmissions(filter, PAGE_SIZE, listed, runtime);
      log.info({ form: choice.form, submissionIds: page.items.map(({ row }) => row.id) }, 'submissions listed');
      const keeping = [...runtime.forms].flatMap(([name, { settings }]) => (settings.keep === undefined ? [] : name));
      const done = deletedSchema.safeParse(query).data;
      sendPage(response, 200, inboxPage({ ...page, choice, search: filter.search, keeping, done }));
    })
    .post('/inbox', express.urlencoded(), ({ body }, response) => {
      const { search, ...choice } = read(searchSchema, body);
      const sealed = search ? encrypt(Buffer.from(search), SEARCH_CONTEXT, keyring.keys('console')) : undefined;
      redirect(response, inboxUrl('/inbox', { ...choice, sealed }));
    })
    .get('/inbox/export', async ({ query }, response) => {
      const { format, ...choice } = read(exportSchema, query);
      const { form } = choice;
      const tally = { count: 0, unreadable: 0 };
      const chunks = exportSubmissions(format, filterOf(choice), tally, runtime);
      const download = {
        filename: `${form ?? 'submissions'}-${new Date().toISOString().slice(0, 10)}.${format}`,
        contentType: `${format === 'csv' ? 'text/csv' : 'application/json'}; charset=utf-8`,
      };
      log.info({ form, format }, 'export of submissions begun');
      let isWhole = false;
      try {
        isWhole = await sendDownload(response, download, chunks);
      } finally {
        if (isWhole) log.info({ form, format, ...tally }, 'submissions exported');
        else log.warn({ form, format, ...tally }, 'export of submissions broken off');
      }
    })
    .post('/inbox/delete', express.urlencoded(), async ({ body }, response) => {
      const { address, before } = read(addressSchema, body);
      const matches = await submissionsWithAddress({ address, before }, runtime);
      const submissionIds = matches.map(({ row }) => row.id);
      // Only the confirmation has `before`, so what arrives while the operator reads it is not part of the answer.
      if (before === undefined) {
        log.info({ submissionIds }, 'submissions listed');
        return sendPage(response, 200, addressPage(address, matches));
      }
      const left = await eraseSubmissions(
        matches.map(({ row }) => row),
        runtime,
      );
      log.info({ submissionIds, left }, 'submissions deleted');
      redirect(response, `/inbox?deleted=${matches.length}&left=${left}`);
    });
}
