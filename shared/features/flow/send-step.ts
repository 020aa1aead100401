import type { Result } from '#shared/base/result/result.ts';
import { changeSet, repliesIn } from '#shared/io/odata/batch.ts';
import type { Answer } from '#shared/io/sql/engine.ts';
import type { OutboundRequest } from '#shared/io/target/request.ts';
import { admit, type Plan } from '#shared/sending/admit/admit.ts';
import { buildRequest } from '#shared/sending/build/build.ts';
import { isRepeatable, leaseTime, mayRebuild, takesKey } from '#shared/sending/delivery/attempt.ts';
import { expectationOf, extract } from '#shared/sending/extract/extract.ts';
import type { Scope } from '../form/scope.ts';
import type { RequestSettings } from '../request/schema.ts';
import { submissionIn } from '../request/submission.ts';
import type { CallOutcome } from './call-outcome.ts';
import type { FlowContext } from './context.ts';

/** A call that is ready to be made. */
export interface PreparedCall {
  /** For a write: how long it can take, and whether making it again after an unknown outcome is harmless. */
  readonly write?: { readonly lease: number; readonly repeatable: boolean };
  make(): Promise<CallOutcome>;
}

/** One request, or with `batch` one change set that holds a request for each scope. */
export async function prepareSend(
  settings: RequestSettings,
  scopes: readonly [Scope, ...Scope[]],
  { callName, batch }: { readonly callName: string; readonly batch: boolean },
  { needs, visitor, language, dispatcher, journal }: FlowContext,
): Promise<PreparedCall> {
  const planOf = (scope: Scope): Plan => admit(submissionIn(scope, settings, needs.targets, language), needs);
  const first = planOf(scopes[0]);
  const plans = [first, ...scopes.slice(1).map(planOf)];
  const { target } = first;
  const requests: OutboundRequest[] = [];
  for (const plan of plans) requests.push(await buildRequest(plan, needs, visitor));
  const [only] = requests;
  const built = batch || only === undefined ? changeSet(target, requests) : only;
  const request = takesKey(target)
    ? { ...built, headers: { ...built.headers, 'idempotency-key': journal.keyFor(callName) } }
    : built;
  return {
    write: { lease: leaseTime(target), repeatable: batch ? isRepeatable('post', target) : mayRebuild(first) },
    async make(): Promise<CallOutcome> {
      const { result, reply, mayHaveActed } = await dispatcher.send(
        request,
        batch ? { ...first, reads: [] } : first,
        callName,
      );
      if (result.status === 'error') return { status: mayHaveActed ? 'uncertain' : 'failed', answers: [], result };
      const replies = batch && reply ? repliesIn(reply) : [];
      const results = plans.map((plan, index) => {
        const own = replies[index];
        return own ? extract(expectationOf(plan), target, own, needs.limits) : result;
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
