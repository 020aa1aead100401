import { UNREADABLE } from '#shared/base/secret/encryption.ts';
import type { SubmissionDetails } from '#shared/features/inbox/read.ts';
import { type ListedSubmission, recordOf } from '#shared/features/inbox/summary.ts';
import { describeAttempt, summarise } from '#shared/sending/delivery/operator-actions.ts';
import { columns } from './terminal.ts';
import { count } from './usage.ts';

export function listText(items: readonly ListedSubmission[]): string {
  const lines = items.map(({ row, mail = '-', gist }) => [
    row.id,
    row.form,
    new Date(row.created_at).toISOString(),
    row.outcome,
    mail,
    gist,
  ]);
  return lines.length > 0 ? columns([['ID', 'FORM', 'AT', 'OUTCOME', 'MAIL', 'ANSWERS'], ...lines]) : 'No submissions.';
}

export function submissionText(details: SubmissionDetails): string {
  const { content, result, reply, deliveries } = details;
  const { id, form, at, outcome, expires, files, user } = recordOf(details);
  const answers = content?.answers.map(({ label, words }) => `${label}\n${indented(words.join('\n') || '-')}`);
  const sections = {
    Submission: columns(Object.entries({ Id: id, Form: form, At: at, Outcome: outcome, 'Kept until': expires })),
    Answers: answers?.join('\n') ?? UNREADABLE,
    'Signed in as': user && JSON.stringify(user),
    'Files (save one with --file <number> --output <file>)': columns(
      files.map((file) => [String(file.number), file.field, count(file.size, 'byte'), JSON.stringify(file.filename)]),
    ),
    'Deliveries and mails': columns(
      deliveries
        .map(summarise)
        .map(({ id, target, state, attempts }) => [id, target, state, ...attempts.slice(-1).map(describeAttempt)]),
    ),
    Result: result && JSON.stringify(result, null, 2),
    Reply: reply,
  };
  // Indented, a visitor's text cannot pass for a heading.
  return Object.entries(sections)
    .flatMap(([heading, text]) => (text ? `# ${heading}\n${indented(text)}` : []))
    .join('\n\n');
}

function indented(text: string): string {
  return `  ${text.replaceAll('\n', '\n  ')}`;
}
