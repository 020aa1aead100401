import { overloaded } from '../../../shared/protocol/errors.ts';

export type Gate = <Outcome>(work: () => Promise<Outcome>) => Promise<Outcome>;

/** Refuses work past a bound instead of queueing it, so that what is in progress stays fast. */
export function createGate(limit: number): Gate {
  let inProgress = 0;
  return async (work) => {
    if (inProgress >= limit) throw overloaded('The service is busy.', 'limits.concurrency');
    inProgress += 1;
    try {
      return await work();
    } finally {
      inProgress -= 1;
    }
  };
}
