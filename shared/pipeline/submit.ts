import { dispatch, type Outcome } from '../delivery/dispatch.ts';
import { type GivenKey, IdempotencyKey } from '../delivery/idempotency.ts';
import type { OutboundRequest, Visitor } from '../outbound/request.ts';
import { interpret } from '../protocol/interpret.ts';
import { isParameter, Parameters } from '../protocol/parameters.ts';
import type { PostedField } from '../protocol/posted-form.ts';
import type { Submission } from '../protocol/submission.ts';
import { tracer } from '../telemetry/tracing.ts';
import type { Plan } from './admit.ts';
import { build, type Observer } from './build.ts';
import { PostBudget } from './post-budget.ts';
import type { Runtime } from './runtime.ts';
import { UriReader } from './uri-reader.ts';
import { requireLegalCharacters } from './validate.ts';

/** Build, deliver, extract. It throws a SinkError only if nothing was sent. */
export async function submit(plan: Plan, runtime: Runtime, visitor: Visitor, given?: GivenKey): Promise<Outcome> {
  const key = given && new IdempotencyKey(given, plan, runtime, visitor);
  // A repeat that loses the race for the key goes round once more, and waits for the winner.
  for (;;) {
    const first = await key?.firstResult();
    if (first !== undefined) return { result: first, keySpent: true };
    const outcome = await dispatch(await buildRequest(plan, runtime, visitor), plan, runtime, visitor, key);
    if (outcome !== undefined) return outcome;
  }
}

export function buildRequest(
  plan: Plan,
  { config, resolvers }: Runtime,
  visitor: Visitor,
  observe?: Observer,
): Promise<OutboundRequest> {
  const budget = new PostBudget(config.settings.limits);
  return tracer.span('build', () => build(plan, new UriReader(resolvers, visitor, budget), budget, observe));
}

/** For a preview. Whoever may ask for one could sign the form, with every value pinned. */
export function interpretAsAuthor(fields: readonly PostedField[]): Submission {
  const parameters = new Parameters(fields);
  requireLegalCharacters(fields.filter(({ name }) => isParameter(name)));
  return interpret(parameters, new Set(parameters.names()));
}
