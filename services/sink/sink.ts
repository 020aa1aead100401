import type { Runtime } from '#shared/project/runtime.ts';
import { Gate } from './guards/concurrency.ts';
import { createRateLimit, type RateLimit } from './guards/rate.ts';
import { createFormReader, type FormReader } from './read/form.ts';
import { Sessions } from './session.ts';

/** What the public routes share. */
export interface Sink {
  readonly runtime: Runtime;
  readonly origins: readonly string[];
  readonly sessions: Sessions;
  readonly readForm: FormReader;
  readonly limitRate?: RateLimit;
  readonly gate: Gate;
  /** Whether the process is stopping. It still serves, but is no longer ready. */
  draining: boolean;
}

export function createSink(runtime: Runtime, limitRate: RateLimit | undefined = createRateLimit(runtime)): Sink {
  const { origins, limits } = runtime.config.settings;
  return {
    runtime,
    origins,
    sessions: new Sessions(runtime),
    readForm: createFormReader(limits),
    limitRate,
    gate: new Gate(limits.concurrency),
    draining: false,
  };
}
