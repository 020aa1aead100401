import { SinkError } from '#shared/base/result/errors.ts';
import { UNREADABLE } from '#shared/base/secret/encryption.ts';
import type { InboxNeeds } from './keep.ts';
import type { KeptSubmission, SubmissionFilter } from './read.ts';
import { eachSubmission } from './read.ts';
import { headingCell, textCell } from './spreadsheet.ts';
import { recordOf } from './summary.ts';

export const EXPORT_FORMATS = ['csv', 'json'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

const CHUNK_LENGTH = 32 * 1024;
/** With its open quote, it is neither CSV nor JSON. */
const BROKEN_OFF = '\r\n"THE EXPORT FAILED HERE, AND IS NOT COMPLETE';
const OWN_COLUMNS = ['submission id', 'submission form', 'submission time', 'submission outcome'];

/** Counted while the export is read. */
export interface ExportTally {
  count: number;
  unreadable: number;
}

/** Newest first. It reads from the store only as fast as its chunks are taken. */
export async function* exportSubmissions(
  format: ExportFormat,
  filter: SubmissionFilter,
  tally: ExportTally,
  needs: InboxNeeds,
): AsyncGenerator<string> {
  let chunk = '';
  let hasBegun = false;
  try {
    for await (const text of (format === 'csv' ? csvLines : jsonLines)(filter, tally, needs)) {
      chunk += text;
      if (chunk.length < CHUNK_LENGTH) continue;
      yield chunk;
      [chunk, hasBegun] = ['', true];
    }
  } catch (error) {
    if (hasBegun) yield BROKEN_OFF;
    throw error;
  }
  yield chunk;
}

async function* counted(
  filter: SubmissionFilter,
  tally: ExportTally,
  needs: InboxNeeds,
): AsyncGenerator<KeptSubmission> {
  for await (const submission of eachSubmission(filter, needs)) {
    tally.count += 1;
    if (submission.content === undefined) tally.unreadable += 1;
    yield submission;
  }
}

async function* jsonLines(filter: SubmissionFilter, tally: ExportTally, needs: InboxNeeds): AsyncGenerator<string> {
  let separator = '';
  yield '[';
  for await (const submission of counted(filter, tally, needs)) {
    yield `${separator}\n${JSON.stringify(recordOf(submission))}`;
    separator = ',';
  }
  yield '\n]\n';
}

/** RFC 4180, with the byte-order mark that Excel needs to read it as UTF-8. */
async function* csvLines(filter: SubmissionFilter, tally: ExportTally, needs: InboxNeeds): AsyncGenerator<string> {
  // Forms change, so only a first pass through the submissions themselves can tell the columns.
  const names = new Set<string>();
  let newest = 0;
  for await (const submission of eachSubmission(filter, needs)) {
    newest ||= submission.row.seq;
    for (const name of cellsOf(submission).keys()) names.add(name);
  }
  const columns = [...names];
  yield `\ufeff${[...OWN_COLUMNS, ...columns.map(headingCell)].join(',')}\r\n`;
  for await (const submission of counted({ ...filter, before: newest + 1 }, tally, needs)) {
    const cells = cellsOf(submission);
    // PostgreSQL may commit an earlier submission after a later one.
    if ([...cells.keys()].some((name) => !names.has(name)))
      throw new SinkError('overloaded', 'A submission with a new field came in during the export. Export again.');
    const { id, form, created_at, outcome } = submission.row;
    const own = [textCell(id), textCell(form), new Date(created_at).toISOString(), outcome];
    yield `${[...own, ...columns.map((name) => textCell(cells.get(name) ?? ''))].join(',')}\r\n`;
  }
}

/** By column. Each cell of a repeating group has its own. */
function cellsOf({ content }: KeptSubmission): Map<string, string> {
  if (content === undefined) return new Map([['submission note', UNREADABLE]]);
  const cells = new Map<string, string>();
  const add = (name: string, text: string): void => {
    cells.set(name, cells.has(name) ? `${cells.get(name)}, ${text}` : text);
  };
  for (const [name, value] of Object.entries(content.fields))
    for (const [row, each] of [value].flat().entries())
      if (typeof each === 'string') add(name, each);
      else
        for (const [member, texts] of Object.entries(each)) add(`${name}[${row}].${member}`, [texts].flat().join(', '));
  return cells;
}
