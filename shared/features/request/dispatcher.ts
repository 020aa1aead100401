import { SinkError } from '#shared/base/result/errors.ts';
import { tracer } from '#shared/base/telemetry/tracing.ts';
import type { Job } from '#shared/io/sql/databases.ts';
import type { Answer } from '#shared/io/sql/engine.ts';
import type { OutboundRequest, Visitor } from '#shared/io/target/request.ts';
import { TransportError } from '#shared/io/target/request.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import type { Plan } from '#shared/sending/admit/admit.ts';
import { dispatch, type Outcome } from '#shared/sending/delivery/dispatch.ts';

/** Where a flow's calls go. A preview and an example put something else in their place. */
export interface Effects {
  /** It throws a SinkError only if nothing was sent. */
  send(request: OutboundRequest, plan: Plan, unit: string): Promise<Outcome>;
  query(job: Job, unit: string): Promise<readonly Answer[]>;
}

export function realEffects(runtime: Runtime, visitor: Visitor): Effects {
  return {
    send: (request, plan) => dispatch(request, plan, runtime, visitor),
    async query(job: Job): Promise<readonly Answer[]> {
      const started = performance.now();
      const measure = (outcome: string): boolean =>
        runtime.events.emit('measured', {
          kind: 'attempt',
          target: job.database,
          outcome,
          seconds: (performance.now() - started) / 1000,
        });
      try {
        const answers = await tracer.span('sql', () => runtime.databases.run(job), {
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
