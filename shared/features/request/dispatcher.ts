import { SinkError } from '#shared/base/result/errors.ts';
import { tracer } from '#shared/base/telemetry/tracing.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import type { Databases, SqlJob } from '#shared/io/sql/databases.ts';
import type { Answer } from '#shared/io/sql/engine.ts';
import { TransportError } from '#shared/io/target/request.ts';
import type { Plan } from '#shared/sending/admit/admit.ts';
import type { BuiltRequest } from '#shared/sending/build/build.ts';
import type { DispatchNeeds } from '#shared/sending/delivery/dispatch.ts';
import { dispatch, type Outcome } from '#shared/sending/delivery/dispatch.ts';
import { type IdempotencyKey, takenOver } from '#shared/sending/delivery/idempotency.ts';

export interface DispatcherNeeds extends DispatchNeeds {
  readonly databases: Databases;
}

/** Where a flow's calls go. A preview and an example put something else in their place. */
export interface Dispatcher {
  /** It throws a SinkError only if nothing was sent. */
  send(request: BuiltRequest, plan: Plan, callName: string, key?: IdempotencyKey): Promise<Outcome>;
  query(job: SqlJob, callName: string): Promise<readonly Answer[]>;
}

export function realDispatcher(needs: DispatcherNeeds, visitor: Visitor): Dispatcher {
  return {
    async send(request, plan, _callName, key): Promise<Outcome> {
      const outcome = await dispatch(request, plan, needs, visitor, key);
      if (outcome === undefined) throw takenOver();
      return outcome;
    },
    async query(job: SqlJob): Promise<readonly Answer[]> {
      const started = performance.now();
      const measure = (outcome: string): boolean =>
        needs.measurements.emit('measured', {
          kind: 'attempt',
          target: job.database,
          outcome,
          seconds: (performance.now() - started) / 1000,
        });
      try {
        const answers = await tracer.span('sql', () => needs.databases.run(job), {
          kind: 'client',
          attributes: { 'formsink.target': job.database },
        });
        measure('accepted');
        return answers;
      } catch (error) {
        if (error instanceof TransportError) measure(error.maybeReceived ? 'unknown' : 'unsent');
        else if (error instanceof SinkError) measure('rejected');
        throw error;
      }
    },
  };
}
