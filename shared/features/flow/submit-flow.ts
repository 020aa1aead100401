import type { Result } from '#shared/base/result/result.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import type { KeyClaim } from '#shared/io/store/keys.ts';
import type { Outcome } from '#shared/sending/delivery/dispatch.ts';
import type { KeyNeeds } from '#shared/sending/delivery/idempotency.ts';
import type { Scope } from '../form/scope.ts';
import type { DispatcherNeeds } from '../request/dispatcher.ts';
import { realDispatcher } from '../request/dispatcher.ts';
import type { AcceptedPost } from './accepted-post.ts';
import type { FlowContext, FlowNeeds } from './context.ts';
import type { Flow } from './flow.ts';
import { Journal } from './journal.ts';
import { listFiles } from './kept-files.ts';
import { journalUnderKey, journalWithoutKey } from './open-journal.ts';
import { outlineOf } from './outline.ts';
import { runFlow } from './run.ts';

export type SubmitFlowNeeds = FlowNeeds & DispatcherNeeds & KeyNeeds;

/** Runs a flow for real. Under a key, it goes on from where an earlier try stopped. */
export async function submitFlow(
  flow: Flow,
  { scope, kept, files }: AcceptedPost,
  needs: SubmitFlowNeeds,
  visitor: Visitor,
  claim?: KeyClaim,
): Promise<Outcome> {
  const outline = outlineOf(flow, needs.forms);
  const fresh = {
    version: 2,
    form: flow.name,
    outline,
    post: kept,
    files: listFiles(files),
    user: visitor.user,
    postId: visitor.post?.id,
  } as const;
  const journal = await (claim ? journalUnderKey(claim, fresh, needs) : journalWithoutKey(fresh, needs));
  if (!(journal instanceof Journal)) return { result: journal, keySpent: true };
  // A correction may have dropped the files of the try before it.
  if (kept.hasFiles || journal.isCorrected) await journal.keepFiles(files, visitor.memory);
  const context = { needs, visitor, language: kept.language, journal, dispatcher: realDispatcher(needs, visitor) };
  const result = await runAndRecord(flow, scope.withValues(journal.post?.values ?? []), context);
  // After a failure the key stays, so that sending the same entries again doubles nothing.
  return { result, keySpent: claim !== undefined && result.status !== 'error' };
}

/** Runs a flow, and leaves its journal as a repeat must find it. */
export async function runAndRecord(flow: Flow, scope: Scope, context: FlowContext): Promise<Result> {
  const { journal } = context;
  const { result, repeat } = await runFlow(flow, scope, context);
  if (repeat === 'replays') await journal.finish(result);
  else if (repeat === 'resumes') await journal.suspend();
  else await journal.discard();
  return result;
}
