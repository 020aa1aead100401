/** In milliseconds. It is about what a commit of its own would take. */
const LONGEST_WAIT = 2;

/**
 * A lane's calls. One that has ended waits briefly for the others, so that a single commit records them all and leases
 * the next. Left alone they drift apart, until nearly each has two commits to itself.
 */
export class Convoy {
  #underWay = 0;
  readonly #waiting: (() => void)[] = [];
  #timer: NodeJS.Timeout | undefined;

  /** Those under way, and those that wait for them. */
  get size(): number {
    return this.#underWay + this.#waiting.length;
  }

  async run<Outcome>(call: () => Promise<Outcome>): Promise<Outcome> {
    this.#underWay += 1;
    try {
      return await call();
    } finally {
      this.#underWay -= 1;
      await new Promise<void>((goOn) => {
        this.#waiting.push(goOn);
        if (this.#underWay === 0) this.#release();
        else this.#timer ??= setTimeout(() => this.#release(), LONGEST_WAIT);
      });
    }
  }

  #release(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    for (const goOn of this.#waiting.splice(0)) goOn();
  }
}
