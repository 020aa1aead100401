import { tracer } from '#shared/base/telemetry/tracing.ts';
import { requireLegalCharacters } from '#shared/content/post/legal-characters.ts';
import type { PostedField } from '#shared/content/post/posted-form.ts';
import type { OutboundRequest, Visitor } from '#shared/io/target/request.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import type { Plan } from '../admit/admit.ts';
import { build, type Observer } from '../build/build.ts';
import { PostBudget } from '../build/post-budget.ts';
import { UriReader } from '../build/uri-reader.ts';
import { interpret } from '../ddc/interpret.ts';
import { isParameter, Parameters } from '../ddc/parameters.ts';
import type { Submission } from '../submission/submission.ts';
import { dispatch, type Outcome } from './dispatch.ts';
import { type GivenKey, IdempotencyKey } from './idempotency.ts';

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
