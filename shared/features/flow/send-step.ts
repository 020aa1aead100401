import type { Result } from '#shared/base/result/result.ts';
import { changeSet, repliesIn } from '#shared/io/odata/batch.ts';
import type { Answer } from '#shared/io/sql/engine.ts';
import type { Database } from '#shared/io/store/tables.ts';
import type { Target } from '#shared/io/target/target.ts';
import { admit, type Plan } from '#shared/sending/admit/admit.ts';
import { type BuiltRequest, buildRequest } from '#shared/sending/build/build.ts';
import { isRepeatable, leaseTime, mayRebuild, takesKey } from '#shared/sending/delivery/attempt.ts';
import type { IdempotencyKey } from '#shared/sending/delivery/idempotency.ts';
import { lookFor, resultOfFound } from '#shared/sending/delivery/settling-read.ts';
import type { Extraction } from '#shared/sending/extract/extract.ts';
import { expectationOf, extract } from '#shared/sending/extract/extract.ts';
import type { Scope } from '../form/scope.ts';
import { withoutCells } from '../request/clues.ts';
import type { FormRequest } from '../request/request.ts';
import { submissionIn } from '../request/submission.ts';
import type { CallOutcome } from './call-outcome.ts';
import type { FlowContext } from './context.ts';

/** A call that is ready to be made. */
export interface PreparedCall {
  readonly write?: {
    /** How long it can take. */
    readonly lease: number;
    /** Whether making it again after an unknown outcome is harmless. */
    readonly repeatable: boolean;
    readonly target?: Target;
    /** Whether it only goes into the queue. */
    readonly isQueued?: boolean;
  };
  /** If it is queued, `noteQueued` runs in the same transaction. */
  make(noteQueued: (transaction: Database, outcome: CallOutcome) => Promise<boolean>): Promise<CallOutcome>;
  /** The outcome of an earlier try that got no answer, if a settling read finds its write. */
  findEarlier?(): Promise<CallOutcome | undefined>;
}

/** One request, or with `batch` one change set that holds a request for each scope. */
export async function prepareSend(
  settings: FormRequest,
  scopes: readonly [Scope, ...Scope[]],
  { callName, batch }: { readonly callName: string; readonly batch: boolean },
  { needs, visitor, language, dispatcher, journal }: FlowContext,
): Promise<PreparedCall> {
  const planOf = (scope: Scope): Plan => admit(submissionIn(scope, settings, needs, language), needs);
  const first = planOf(scopes[0]);
  const plans = [first, ...scopes.slice(1).map(planOf)];
  const { target } = first;
  const requests: BuiltRequest[] = [];
  for (const plan of plans) requests.push(await buildRequest(plan, needs, visitor));
  const [only] = requests;
  const built: BuiltRequest = batch || only === undefined ? changeSet(target, requests) : only;
  const request = takesKey(target)
    ? { ...built, headers: { ...built.headers, 'idempotency-key': journal.keyFor(callName) } }
    : built;
  const failure = (result: Result, reason: string | undefined, mayHaveActed: boolean): CallOutcome => {
    needs.log.warn({ step: callName, code: result.code, httpStatusCode: result.httpStatusCode, reason }, 'step failed');
    return { status: mayHaveActed ? 'uncertain' : 'failed', answers: [], result };
  };
  return {
    write: {
      lease: leaseTime(target),
      repeatable: batch ? isRepeatable('post', target) : mayRebuild(first),
      target,
      isQueued: target.settings.delivery === 'queued',
    },
    async make(noteQueued): Promise<CallOutcome> {
      const key: IdempotencyKey = {
        derived: journal.keyFor(callName),
        // The flow holds the key already.
        claim: () => Promise.resolve(true),
        record: (transaction, result) =>
          noteQueued(transaction, { status: 'queued', answers: plans.map(() => answerOf(result, settings)), result }),
      };
      const { result, reason, reply, mayHaveActed } = await dispatcher.send(
        request,
        batch ? planOfBatch(first, plans.length) : first,
        callName,
        key,
      );
      if (result.status === 'error') return failure(result, reason, mayHaveActed ?? false);
      const replies = batch && reply ? repliesIn(reply) : [];
      const parts = plans.map((plan, index): Extraction => {
        const [sent, answer] = [requests[index], replies[index]];
        return sent && answer ? extract(expectationOf(plan), sent, answer, needs.limits) : { result };
      });
      const refused = parts.filter((part) => part.result.status === 'error');
      const [refusal] = refused;
      if (refusal && refused.length < parts.length) {
        // The service took the change set for a success, so it has applied the other rows.
        const message = `${refusal.result.message} The other rows were carried out.`;
        return failure({ ...refusal.result, code: 'partial_failure', message }, refusal.reason, true);
      }
      if (refusal)
        return failure(
          refusal.result,
          refusal.reason,
          refused.some((part) => part.result.code === 'target_failed'),
        );
      return {
        status: result.status === 'queued' ? 'queued' : 'done',
        answers: parts.map((part) => answerOf(part.result, settings)),
        result,
      };
    },
    async findEarlier(): Promise<CallOutcome | undefined> {
      const { settle } = first.submission;
      if (!settle || (await lookFor(settle, target, needs, visitor)).outcome !== 'found') return undefined;
      const result = resultOfFound(expectationOf(first));
      return { status: 'done', answers: plans.map(() => answerOf(result, settings)), result };
    },
  };
}

/** A batch's own reply has only the error of a change set that failed, which does not say of which row. */
function planOfBatch(first: Plan, rows: number): Plan {
  const { reply, clues } = first.submission;
  const submission = {
    ...first.submission,
    reply: reply && { ...reply, get: new Map(), failIf: undefined, failUnless: undefined },
    clues: clues && rows > 1 ? withoutCells(clues) : clues,
  };
  return { ...first, reads: [], submission };
}

// From a reply that could not be read there are no attributes, so that no later step sends an empty one in their place.
function answerOf({ resultAttributeData, resultHeaderData, warnings }: Result, { resultHeaders }: FormRequest): Answer {
  const headers = Object.fromEntries(resultHeaders.map((name) => [name, resultHeaderData[name] ?? null]));
  return { rows: [{ ...headers, ...(warnings ? {} : resultAttributeData) }], count: 1 };
}
