import { randomUUID } from 'node:crypto';
import type { MemoryBudget, MemoryShare } from '#shared/base/memory/budget.ts';
import { badParameter, SinkError } from '#shared/base/result/errors.ts';
import type { Result } from '#shared/base/result/result.ts';
import { errorResult } from '#shared/base/result/result.ts';
import { dismissHalfDone, type HalfDoneRow, takeHalfDone } from '#shared/io/store/half-done-flows.ts';
import { requireOwnCredentials } from '#shared/io/target/target.ts';
import { openJournal } from '#shared/sending/delivery/kept-post.ts';
import { type Dispatcher, realDispatcher } from '../../request/dispatcher.ts';
import type { AcceptedPost } from '../accepted-post.ts';
import { acceptKept } from '../accepted-post.ts';
import type { CallInputs } from '../call-outcome.ts';
import type { FlowContext } from '../context.ts';
import type { Flow } from '../flow.ts';
import { IDLE_LEASE, Journal } from '../journal.ts';
import { type Entry, fitted, isUncertain, isUndo, type JournalContent, standingIn } from '../journal-content.ts';
import { openFiles } from '../kept-files.ts';
import { makeCall } from '../make-call.ts';
import { isWriteIn, outlineOf } from '../outline.ts';
import { undoOfWrite } from '../standing-write.ts';
import { runAndRecord, type SubmitFlowNeeds } from '../submit-flow.ts';
import type { Finding } from './words.ts';

/** Each throws a SinkError that says why, unless the flow is no longer half done afterwards. */
export const FLOW_ACTIONS = { resume, undo, discard };

export const FLOW_ACTIONS_DONE = { resume: 'ran to its end', undo: 'was undone', discard: 'was discarded' };

/** A post whose flow an operator has brought to its end. */
export interface ResumedPost {
  readonly id: string;
  readonly accepted: AcceptedPost;
  readonly result: Result;
}

interface ResumeNeeds extends SubmitFlowNeeds {
  readonly memory: MemoryBudget;
  /** Updates the inbox, and sends the form's mails. */
  onResumed(form: string, post: ResumedPost): Promise<void>;
}

/** Goes on as the visitor's repeat would, and tries the writes that failed again. */
async function resume(row: HalfDoneRow, needs: ResumeNeeds, finding?: Finding): Promise<void> {
  const { flow, content } = open(row, needs, finding);
  const { post, entries = [] } = content;
  if (entries.some(([name]) => isUndo(name)))
    throw badParameter('It has been partly undone, and can only be undone further.');
  if (post === undefined || (post.hasFiles && content.files === undefined))
    throw badParameter('Its entries were not kept, so only a repeat by the visitor can resume it.');
  const memory = needs.memory.share();
  try {
    const files = await openFiles(row.id, content.files ?? [], needs, memory);
    if (files === undefined) throw badParameter('Its files are gone, or none of the secrets opens them.');
    const context = contextOf(row, withoutFailures(content), needs, memory);
    const accepted = await acceptKept(flow, post, files, context);
    await take(row, context);
    const result = await runAndRecord(flow, accepted.scope, context);
    if (result.status === 'error') throw new SinkError('partial_failure', result.message ?? '');
    if (content.postId) await needs.onResumed(flow.name, { id: content.postId, accepted, result });
  } finally {
    memory.keepOnly(0);
  }
}

/** Runs the `undo` of each write that stands, newest first. It stops at one that fails. */
async function undo(row: HalfDoneRow, needs: SubmitFlowNeeds, finding?: Finding): Promise<void> {
  const { flow, content } = open(row, needs, finding);
  const entries = new Map(content.entries);
  const context = contextOf(row, withoutFailures(content), needs);
  const standing = standingIn(entries).reverse();
  const calls = standing.flatMap((name) => {
    const outcome = entries.get(name);
    if (typeof outcome === 'object') return undoOfWrite({ name, outcome }, flow, context) ?? [];
    throw badParameter(`${name} may have been carried out. Look for it in the target, and say whether it arrived.`);
  });
  const withoutUndo = (names: readonly string[]): string => `There is no undo for ${names.join(', ')}.`;
  if (calls.length === 0 && standing.length > 0) throw badParameter(withoutUndo(standing));
  await take(row, context);
  const { journal } = context;
  // A repeat must not go on from writes that are being taken back.
  await journal.close(
    errorResult(new SinkError('partial_failure', 'This submission did not finish, and has been withdrawn in part.')),
  );
  for (const call of calls) {
    const { status, result } = await makeCall(call, context);
    if (status === 'done') continue;
    await journal.suspend();
    throw new SinkError('partial_failure', `${call.name} failed: ${result?.message}`);
  }
  if (journal.standing.length === 0) return journal.discard();
  await journal.suspend();
  throw new SinkError('partial_failure', `${withoutUndo(journal.standing)} The rest was undone.`);
}

/** Leaves its writes as they are, and stops listing it. */
async function discard(row: HalfDoneRow, { store, keyLifetime }: SubmitFlowNeeds): Promise<void> {
  if (!(await store.use((database) => dismissHalfDone(database, row, keyLifetime)))) throw changed();
}

function open(
  { id, form, journal }: HalfDoneRow,
  { forms, keyring }: SubmitFlowNeeds,
  finding?: Finding,
): { flow: Flow; content: JournalContent } {
  const flow = forms.get(form ?? '');
  if (flow === undefined) throw badParameter(`The form ${form} is no longer in the project.`);
  const stored = openJournal<JournalContent>(id, journal, keyring);
  if (stored === undefined) throw badParameter('None of the secrets opens its journal.');
  const content = fitted(stored, outlineOf(flow, forms));
  if (content === undefined) throw badParameter(`The form ${form} no longer has a step that wrote, and has new ones.`);
  return { flow, content: withFinding(content, finding) };
}

/** Without a finding, each uncertain write counts as started, so that it is made again if that is harmless. */
function withFinding(content: JournalContent, finding: Finding | undefined): JournalContent {
  const begun = new Map(content.begun);
  const entries = new Map<string, Entry>();
  for (const [name, entry] of content.entries ?? []) {
    if (entry !== 'started' && entry.inputs) begun.set(name, entry.inputs);
    if (!isUncertain(entry)) entries.set(name, entry);
    else if (finding !== 'lost') entries.set(name, finding === 'arrived' ? arrived(begun.get(name)) : 'started');
  }
  return { ...content, entries: [...entries], begun: [...begun] };
}

// Its reply is lost. A row without columns makes a step that needs one fail, and not send an empty value.
function arrived(inputs: CallInputs | undefined): Entry {
  return { status: 'done', answers: (inputs?.undo ?? [0]).map(() => ({ rows: [{}], count: 1 })), inputs };
}

function withoutFailures(content: JournalContent): JournalContent {
  const { entries = [], outline = [] } = content;
  const hasFailed = ([name, entry]: (typeof entries)[number]): boolean =>
    entry !== 'started' && entry.status === 'failed' && (isUndo(name) || isWriteIn(outline, name));
  return { ...content, entries: entries.filter((each) => !hasFailed(each)) };
}

type OperatorContext = FlowContext & { readonly owner: string };

function contextOf(
  { id, fingerprint, posted }: HalfDoneRow,
  content: JournalContent,
  needs: SubmitFlowNeeds,
  memory?: MemoryShare,
): OperatorContext {
  const owner = randomUUID();
  const claim = { id, fingerprint, posted: posted ?? undefined, owner, lifetime: needs.keyLifetime };
  const visitor = {
    user: content.user,
    memory,
    post: content.postId === undefined ? undefined : { id: content.postId },
  };
  const real = realDispatcher(needs, visitor);
  const dispatcher: Dispatcher = {
    query: real.query,
    send(request, ...rest) {
      requireOwnCredentials(request.target);
      return real.send(request, ...rest);
    },
  };
  const journal = new Journal(needs, { claim }, content);
  return { needs, visitor, language: content.post?.language ?? 'en', dispatcher, journal, owner };
}

async function take(row: HalfDoneRow, { needs, owner }: OperatorContext): Promise<void> {
  if (!(await needs.store.use((database) => takeHalfDone(database, row, owner, IDLE_LEASE)))) throw changed();
}

function changed(): SinkError {
  return new SinkError('precondition_failed', 'A repeat or another operator has just taken it up.');
}
