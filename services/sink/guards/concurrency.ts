import { overloaded } from '#shared/base/result/errors.ts';

/** Refuses work past a bound instead of queueing it, so that what is in progress stays fast. */
export class Gate {
  readonly #limit: number;
  #inProgress = 0;

  constructor(limit: number) {
    this.#limit = limit;
  }

  get isIdle(): boolean {
    return this.#inProgress === 0;
  }

  async pass<Outcome>(work: () => Promise<Outcome>): Promise<Outcome> {
    if (this.#inProgress >= this.#limit) throw overloaded('The service is busy.', 'limits.concurrency');
    this.#inProgress += 1;
    try {
      return await work();
    } finally {
      this.#inProgress -= 1;
    }
  }
}
