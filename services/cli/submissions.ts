import { SinkError } from '#shared/base/result/errors.ts';
import { createLogger } from '#shared/base/telemetry/log.ts';
import { quote, unknownName } from '#shared/base/text/wording.ts';
import { eraseSubmissions } from '#shared/features/inbox/delete.ts';
import { type ExportFormat, exportSubmissions } from '#shared/features/inbox/export.ts';
import { type Period, rangeOf } from '#shared/features/inbox/period.ts';
import type { SubmissionDetails, SubmissionFilter } from '#shared/features/inbox/read.ts';
import { lookUpSubmission, piecesOfFile } from '#shared/features/inbox/read.ts';
import {
  listed,
  pageOfSubmissions,
  recordOf,
  stateOfMails,
  submissionsWithAddress,
} from '#shared/features/inbox/summary.ts';
import { requireResendable, resend, resendWarning } from '#shared/features/posting/resend.ts';
import type { SubmissionRow } from '#shared/io/store/submissions.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import { summarise } from '#shared/sending/delivery/operator-actions.ts';
import { writeOutput } from './output.ts';
import { listText, submissionText } from './submission-text.ts';
import { printable } from './terminal.ts';
import { type ConfigOption, count, UsageError } from './usage.ts';
import { withRuntime } from './with-runtime.ts';

type Filtered = ConfigOption & Period & Pick<SubmissionFilter, 'form' | 'outcome' | 'search' | 'before'>;

const print = (text: string): void => console.log(printable(text));
const printJson = (value: unknown): void => print(JSON.stringify(value, null, 2));

export function list(options: Filtered & { readonly limit: number; readonly json?: boolean }): Promise<void> {
  return withLog(options, async (runtime) => {
    const { items, older } = await pageOfSubmissions(
      filterOf(options),
      options.limit,
      (submission) => ({ ...listed(submission), record: options.json ? recordOf(submission) : undefined }),
      runtime,
    );
    runtime.log.info({ form: options.form, submissionIds: items.map(({ row }) => row.id) }, 'submissions listed');
    if (options.json) printJson(items.map(({ record, mail }) => ({ ...record, mail })));
    else print(listText(items));
    if (items.length === 0) noteUnknownForm(options, runtime);
    if (older !== undefined) console.error(`There are more. Add --before ${older} for the next page.`);
  });
}

export function show(
  id: string,
  options: ConfigOption & { readonly json?: boolean; readonly file?: number; readonly output?: string },
): Promise<void> {
  const { json, file, output } = options;
  if (output !== undefined && file === undefined) throw new UsageError('--output goes with --file.');
  return withLog(options, async (runtime) => {
    const details = await requireSubmission(id, runtime);
    const { content, result, reply, deliveries } = details;
    if (file !== undefined) {
      const files = content?.files.length ?? 0;
      if (file > files) throw new UsageError(`There is no file ${file}. It has ${count(files, 'file')}.`);
      runtime.log.info({ submissionId: id, file }, 'file of a submission read');
      return writeOutput(piecesOfFile(details, file - 1, runtime), output);
    }
    runtime.log.info({ submissionId: id }, 'submission shown');
    if (!json) return print(submissionText(details));
    printJson({
      ...recordOf(details),
      mail: stateOfMails(deliveries),
      answers: content?.answers,
      result,
      reply,
      deliveries: deliveries.map(summarise),
    });
  });
}

export function exportAll(
  options: Filtered & { readonly format: ExportFormat; readonly output?: string },
): Promise<void> {
  const { format, form, output } = options;
  const filter = filterOf(options);
  return withLog(options, async (runtime) => {
    const tally = { count: 0, unreadable: 0 };
    runtime.log.info({ form, format }, 'export of submissions begun');
    await writeOutput(exportSubmissions(format, filter, tally, runtime), output);
    runtime.log.info({ form, format, ...tally }, 'submissions exported');
    if (tally.count === 0) noteUnknownForm(options, runtime);
    if (tally.unreadable === 0) return;
    console.error(`None of the secrets opens ${tally.unreadable} of them, so their values are missing.`);
    process.exitCode = 1;
  });
}

export function sendAgain(id: string, options: ConfigOption & { readonly force?: boolean }): Promise<void> {
  return withLog(options, async (runtime) => {
    const details = await requireSubmission(id, runtime);
    requireResendable(details, runtime);
    const warning = resendWarning(details);
    if (warning !== undefined && !options.force) throw new UsageError(`${warning} Add --force to send it anyway.`);
    const result = await resend(details, runtime).catch((error: unknown) => {
      if (!(error instanceof SinkError) || error.details.errors === undefined) throw error;
      const reasons = error.details.errors.map(({ field, message }) => `  ${field}: ${message}`);
      throw new UsageError(printable(['Nothing was sent. The form as it is now refuses it:', ...reasons].join('\n')));
    });
    runtime.log.info({ submissionId: id, status: result.status, code: result.code }, 'submission sent again');
    printJson(result);
    if (result.status === 'error') process.exitCode = 1;
  });
}

export function erase(
  ids: readonly string[],
  options: ConfigOption & { readonly address?: string; readonly yes?: boolean },
): Promise<void> {
  const { address, yes } = options;
  if ((ids.length === 0) === (address === undefined)) throw new UsageError('Give either ids or --address.');
  return withLog(options, async (runtime) => {
    const rows: SubmissionRow[] = [];
    for (const id of new Set(ids)) rows.push((await requireSubmission(id, runtime)).row);
    const matches = address === undefined ? [] : await submissionsWithAddress({ address }, runtime);
    if (matches.length > 0 && !yes) {
      runtime.log.info({ submissionIds: matches.map(({ row }) => row.id) }, 'submissions listed');
      print(listText(matches));
      console.error(
        `Nothing was deleted. Add --yes to delete ${count(matches.length, 'submission')} for good. Queued writes and mails of theirs go too, even if not yet sent.`,
      );
      process.exitCode = 2;
      return;
    }
    for (const { row } of matches) rows.push(row);
    const left = await eraseSubmissions(rows, runtime);
    runtime.log.info({ submissionIds: rows.map(({ id }) => id), left }, 'submissions deleted');
    console.log(`${count(rows.length, 'submission')} deleted.`);
    if (left === 0) return;
    console.error(`Being sent, and so still in the queue: ${left} of their writes and mails. See formsink deliveries.`);
    process.exitCode = 1;
  });
}

function filterOf({ form, outcome, search, before, since, until }: Filtered): SubmissionFilter {
  return { form, outcome, search, before, ...rangeOf({ since, until }) };
}

/** Not an error, since submissions outlast their form. */
function noteUnknownForm({ form }: Filtered, { forms }: Runtime): void {
  if (form !== undefined && !forms.has(form)) console.error(unknownName('form', form, forms.keys()));
}

async function requireSubmission(id: string, runtime: Runtime): Promise<SubmissionDetails> {
  const details = await lookUpSubmission(id, runtime);
  if (details === undefined) throw new UsageError(`There is no submission ${quote(id)}.`);
  return details;
}

// To standard error, so that the output stays plain.
function withLog(options: ConfigOption, work: (runtime: Runtime) => Promise<void>): Promise<void> {
  return withRuntime(options, work, createLogger(process.stderr));
}
