import type { Result } from '#shared/base/result/result.ts';
import { changeSet, repliesIn } from '#shared/io/odata/batch.ts';
import type { Answer } from '#shared/io/sql/engine.ts';
import type { OutboundRequest } from '#shared/io/target/request.ts';
import { admit, type Plan } from '#shared/sending/admit/admit.ts';
import { isRepeatable, leaseTime, mayRebuild, takesKey } from '#shared/sending/delivery/attempt.ts';
import { buildRequest } from '#shared/sending/delivery/submit.ts';
import { expectationOf, extract } from '#shared/sending/extract/extract.ts';
import type { Scope } from '../form/scope.ts';
import type { RequestSettings } from '../request/schema.ts';
import { submissionIn } from '../request/submission.ts';
import type { Deed } from './call-outcome.ts';
import type { FlowContext } from './context.ts';

/** A call that is ready to be made. */
export interface Call {
  /** For a write: how long it can take, and whether making it again after an unknown outcome is harmless. */
  readonly write?: { readonly lease: number; readonly repeatable: boolean };
  make(): Promise<Deed>;
}

/** One request, or with `batch` one change set that holds a request for each scope. */
export async function prepareSend(
  settings: RequestSettings,
  scopes: readonly [Scope, ...Scope[]],
  { unit, batch }: { readonly unit: string; readonly batch: boolean },
  { runtime, visitor, language, effects, journal }: FlowContext,
): Promise<Call> {
  const planOf = (scope: Scope): Plan => admit(submissionIn(scope, settings, runtime.config, language), runtime.config);
  const first = planOf(scopes[0]);
  const plans = [first, ...scopes.slice(1).map(planOf)];
  const { target } = first;
  const requests: OutboundRequest[] = [];
  for (const plan of plans) requests.push(await buildRequest(plan, runtime, visitor));
  const [only] = requests;
  const built = batch || only === undefined ? changeSet(target, requests) : only;
  const request = takesKey(target)
    ? { ...built, headers: { ...built.headers, 'idempotency-key': journal.keyFor(unit) } }
    : built;
  return {
    write: { lease: leaseTime(target), repeatable: batch ? isRepeatable('post', target) : mayRebuild(first) },
    async make(): Promise<Deed> {
      const { result, reply, mayHaveActed } = await effects.send(
        request,
        batch ? { ...first, reads: [] } : first,
        unit,
      );
      if (result.status === 'error') return { status: mayHaveActed ? 'uncertain' : 'failed', answers: [], result };
      const replies = batch && reply ? repliesIn(reply) : [];
      const results = plans.map((plan, index) => {
        const own = replies[index];
        return own ? extract(expectationOf(plan), target, own, runtime.config.settings.limits) : result;
      });
      return {
        status: result.status === 'queued' ? 'queued' : 'done',
        answers: results.map((each) => answerOf(each, settings)),
        result,
      };
    },
  };
}

// From a reply that could not be read there are no attributes, so that no later step sends an empty one in their place.
function answerOf(
  { resultAttributeData, resultHeaderData, warnings }: Result,
  { resultHeaders }: RequestSettings,
): Answer {
  const headers = Object.fromEntries(resultHeaders.map((name) => [name, resultHeaderData[name] ?? null]));
  return { rows: [{ ...headers, ...(warnings ? {} : resultAttributeData) }], count: 1 };
}
