import { randomUUID } from 'node:crypto';
import type { Dispatcher } from '#shared/features/request/dispatcher.ts';
import { realDispatcher } from '#shared/features/request/dispatcher.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import { describeRequest } from '#shared/io/target/describe-request.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import { attempt, takesKey } from '#shared/sending/delivery/attempt.ts';
import { describeReply } from '#shared/sending/extract/describe-reply.ts';
import type { Extraction } from '#shared/sending/extract/extract.ts';
import { expectationOf } from '#shared/sending/extract/extract.ts';
import { describeJob } from './preview-flow.ts';
/** One call that was really made. */
export interface SentCall {
  readonly callName: string;
  readonly text: string;
}

/** Sends at once, past any queue, and tells `onCall` of each request, its reply, and what the form made of that. */
export function sendingDispatcher(runtime: Runtime, visitor: Visitor, onCall: (call: SentCall) => void): Dispatcher {
  const real = realDispatcher(runtime, visitor);
  return {
    async send(built, plan, callName) {
      const request = takesKey(plan.target)
        ? { ...built, headers: { 'idempotency-key': randomUUID(), ...built.headers } }
        : built;
      const { outcome, result, reason, reply, error } = await attempt(request, expectationOf(plan), runtime, visitor);
      const answer = reply ? describeReply(reply, request) : 'None came.';
      onCall({
        callName,
        text: [
          describeRequest(request),
          `# Reply\n${answer}`,
          `# Read as\n${describeExtraction({ result, reason })}`,
        ].join('\n\n'),
      });
      return { result, reason, reply, error, mayHaveActed: outcome === 'unknown' };
    },
    query(job, callName) {
      if (!job.readOnly) onCall({ callName, text: describeJob(job) });
      return real.query(job, callName);
    },
  };
}

/** The result that a visitor would get, after a line that says why. */
export function describeExtraction({ result, reason }: Extraction): string {
  const verdict = result.status === 'error' ? `Not a success (${reason ?? result.code}).` : 'A success.';
  return `${verdict}\n${JSON.stringify(result, null, 2)}`;
}
