import type { Visitor } from '#shared/io/identity/visitor.ts';
import type { Plan } from '../admit/admit.ts';
import type { BuildNeeds, BuiltRequest } from '../build/build.ts';
import { buildRequest } from '../build/build.ts';
import type { DispatchNeeds } from './dispatch.ts';
import { dispatch, type Outcome } from './dispatch.ts';
import type { BoundKey, GivenKey, KeyNeeds } from './idempotency.ts';
import { PostKey } from './post-key.ts';

export interface SubmitNeeds extends BuildNeeds, DispatchNeeds, KeyNeeds {}

/** Build, deliver, extract. It throws a SinkError only if nothing was sent. */
export async function submit(
  plan: Plan,
  needs: SubmitNeeds,
  visitor: Visitor,
  given?: GivenKey | BoundKey,
): Promise<Outcome> {
  const key = given && new PostKey(given, plan, needs, visitor);
  // Taking a key shows whether it is free, so one that was free a moment ago need not be looked up again.
  let isPresumedFree = given !== undefined && 'wasFree' in given && given.wasFree === true;
  // A repeat that loses the race for the key goes round once more, and waits for the winner.
  for (; ; isPresumedFree = false) {
    const first = isPresumedFree ? undefined : await key?.firstOutcome();
    if (first !== undefined) return first;
    let request: BuiltRequest;
    try {
      request = await buildRequest(plan, needs, visitor);
    } catch (error) {
      // The winner's write may be the very reason.
      const won = isPresumedFree ? await key?.firstOutcome() : undefined;
      if (won === undefined) throw error;
      return won;
    }
    const outcome = await dispatch(request, plan, needs, visitor, key);
    if (outcome !== undefined) return outcome;
  }
}
