import type { Result } from '#shared/base/result/result.ts';
import { followQueue } from '#shared/io/store/posts.ts';
import type { SubmissionRow } from '#shared/io/store/submissions.ts';
import { changeSubmission, namesOfParts } from '#shared/io/store/submissions.ts';
import type { Database, SubmissionOutcome } from '#shared/io/store/tables.ts';
import type { Outcome } from '#shared/sending/delivery/dispatch.ts';
import { suggestsWrite } from '#shared/sending/delivery/doubt.ts';
import type { InboxNeeds } from './keep.ts';
import { storeReply } from './keep.ts';
import { RESULT_PART, sealPart } from './parts.ts';

/** What one try at a post came to. */
export interface Try {
  readonly outcome: Outcome;
  /** The last that a write of it got. */
  readonly reply?: string;
  /** Whether nothing that came before it can have arrived. */
  readonly isFirst: boolean;
  /** Which of an operator's tries it is. */
  readonly resend?: number;
}

// A later try that came to less does not take back what an earlier one did, or may have done.
const REACH: Readonly<Record<SubmissionOutcome, number>> = {
  failed: 0,
  uncertain: 1,
  partial: 1,
  queued: 2,
  success: 3,
};

function outcomeOfTry({ result, mayHaveActed }: Outcome): SubmissionOutcome {
  if (result.status !== 'error') return result.status;
  const states = result.steps?.map(({ status }) => status) ?? [];
  if (result.code === 'partial_failure') return 'partial';
  if (states.includes('uncertain')) return 'uncertain';
  // A flow that waits for a correction reports the refusal, although its earlier steps stand.
  if (states.includes('done') || states.includes('queued')) return 'partial';
  if (result.steps || result.code === 'idempotency_conflict') return 'failed';
  return (mayHaveActed ?? suggestsWrite(result)) ? 'uncertain' : 'failed';
}

/** Inside a transaction, after `lockPost`. */
export async function storeOutcome(
  transaction: Database,
  row: SubmissionRow,
  tried: Try,
  needs: InboxNeeds,
): Promise<void> {
  const {
    outcome: { result },
    reply,
    isFirst,
    resend = 0,
  } = tried;
  const outcome = outcomeOfTry(tried.outcome);
  const isBlank = !(await namesOfParts(transaction, row.id)).includes(RESULT_PART) && resend === row.resends;
  const before = isBlank && isFirst && row.outcome === 'uncertain' ? 'failed' : row.outcome;
  const isNews = REACH[outcome] > REACH[before];
  // Where the queue has the say already, the courier has been quicker.
  if (row.if_undelivered === null && REACH[outcome] >= REACH[before]) {
    const if_undelivered = outcome === 'queued' ? ifUndelivered(result, before) : null;
    await changeSubmission(transaction, row.id, { outcome, if_undelivered });
    if (outcome === 'queued') await followQueue(transaction, row.post);
  }
  if (!isBlank && !isNews && reply === undefined) return;
  await sealPart(transaction, row.id, RESULT_PART, Buffer.from(JSON.stringify(result)), needs.keyring.keys('store'));
  if (reply !== undefined && row.if_undelivered === null) await storeReply(transaction, row, reply, needs);
}

function ifUndelivered({ steps = [] }: Result, before: SubmissionOutcome): SubmissionOutcome {
  if (before === 'uncertain' || before === 'partial') return before;
  return steps.filter(({ status }) => status === 'done' || status === 'queued').length > 1 ? 'partial' : 'failed';
}
