import type { FlowReading, QueueReading } from '#shared/base/telemetry/measurement.ts';
import { readHalfDone } from '#shared/features/flow/half-done/summary.ts';
import { readQueue } from '#shared/sending/delivery/queue-readings.ts';
import type { Runtime } from './runtime.ts';

/** What waits in the store, for the metrics. Undefined while it cannot be reached. */
export async function readBacklog(runtime: Runtime): Promise<(QueueReading | FlowReading)[] | undefined> {
  const [queue, flows] = await Promise.all([readQueue(runtime), readHalfDone(runtime)]);
  return queue && flows && [...queue, ...flows];
}
