import type { Visitor } from '#shared/io/identity/visitor.ts';
import type { KeyClaim } from '#shared/io/store/keys.ts';
import type { Outcome } from '#shared/sending/delivery/dispatch.ts';
import type { KeyNeeds } from '#shared/sending/delivery/idempotency.ts';
import type { Scope } from '../form/scope.ts';
import type { DispatcherNeeds } from '../request/dispatcher.ts';
import { realDispatcher } from '../request/dispatcher.ts';
import type { FlowNeeds } from './context.ts';
import type { Flow } from './flow.ts';
import { Journal } from './journal.ts';
import { runFlow } from './run.ts';
/** Runs a flow for real. Under a key, it goes on from where an earlier try stopped. */
export async function submitFlow(
  flow: Flow,
  scope: Scope,
  language: string,
  needs: FlowNeeds & DispatcherNeeds & KeyNeeds,
  visitor: Visitor,
  claim?: KeyClaim,
): Promise<Outcome> {
  const journal = claim ? await Journal.open(needs, flow.name, claim) : new Journal(needs);
  if (!(journal instanceof Journal)) return { result: journal, keySpent: true };
  const dispatcher = realDispatcher(needs, visitor);
  const { result, repeat } = await runFlow(flow, scope, { needs, visitor, language, journal, dispatcher });
  if (repeat === 'replays') await journal.finish(result);
  else if (repeat === 'resumes') await journal.suspend();
  else await journal.discard();
  // After a failure the key stays, so that sending the same entries again doubles nothing.
  return { result, keySpent: claim !== undefined && result.status !== 'error' };
}
