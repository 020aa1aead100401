import type { Visitor } from '#shared/io/identity/visitor.ts';
import type { Plan } from '../admit/admit.ts';
import type { BuildNeeds } from '../build/build.ts';
import { buildRequest } from '../build/build.ts';
import type { DispatchNeeds } from './dispatch.ts';
import { dispatch, type Outcome } from './dispatch.ts';
import type { GivenKey, KeyNeeds } from './idempotency.ts';
import { PostKey } from './post-key.ts';

export interface SubmitNeeds extends BuildNeeds, DispatchNeeds, KeyNeeds {}

/** Build, deliver, extract. It throws a SinkError only if nothing was sent. */
export async function submit(plan: Plan, needs: SubmitNeeds, visitor: Visitor, given?: GivenKey): Promise<Outcome> {
  const key = given && new PostKey(given, plan, needs, visitor);
  // A repeat that loses the race for the key goes round once more, and waits for the winner.
  for (;;) {
    const first = await key?.firstOutcome();
    if (first !== undefined) return first;
    const outcome = await dispatch(await buildRequest(plan, needs, visitor), plan, needs, visitor, key);
    if (outcome !== undefined) return outcome;
  }
}
