import { overloaded, type SinkError } from '../result/errors.ts';

/** A post, a reply or a piece of work up to this size is not counted, and so never waits or is refused. */
export const UNCOUNTED_BYTES = 64 * 1024;

// What can wait leaves the rest to what cannot, and to modest requests.
const PART_FOR_WAITERS = 7 / 8;
const MODEST_PART = 1 / 64;

/** What the shares of one budget have in common. */
interface Ledger {
  readonly limit: number;
  readonly patience: number;
  /** Each tries again for its room, the oldest first. */
  readonly waiters: Set<() => void>;
  /** The timers of those who wait for as long as the line moves. */
  readonly patient: Set<NodeJS.Timeout>;
  used: number;
  /** The one share that may go past the limit, so that those who hold a part and wait for more cannot all be stuck. */
  overdrawn?: MemoryShare;
}

/** The memory that all requests and deliveries in progress may hold. */
export class MemoryBudget {
  readonly #ledger: Ledger;

  /** `patience` is how many milliseconds a request waits in a line that does not move. */
  constructor(limit: number, patience: number = 20_000) {
    this.#ledger = { limit, patience, waiters: new Set(), patient: new Set(), used: 0 };
  }

  share(): MemoryShare {
    return new MemoryShare(this.#ledger);
  }
}

/** What one request or delivery holds. It ends with `keepOnly(0)`. */
export class MemoryShare {
  readonly #ledger: Ledger;
  #counted = 0;
  #overdraft = 0;
  #borrowers = 0;
  #heldBeforeBorrowing = 0;
  #ended = false;

  constructor(ledger: Ledger) {
    this.#ledger = ledger;
  }

  get held(): number {
    return this.#counted + this.#overdraft;
  }

  /** For bytes that are there already. It gives the refusal, if there is no room for them. */
  take(bytes: number): SinkError | undefined {
    return this.#tryTaking(bytes, this.#ledger.limit) ? undefined : noRoom();
  }

  /** For work that is yet to be done. It waits for room, and throws if none comes. */
  async reserve(bytes: number): Promise<void> {
    if (!(await this.#waitFor(bytes))) throw noRoom();
  }

  /** For work that must not be refused. After `patience` milliseconds it goes on without room. */
  async insist(bytes: number, patience: number): Promise<void> {
    if (!(await this.#waitFor(bytes, patience)) && !this.#ended) this.#count(bytes);
  }

  /** Gives back what `work` has taken, once it and any that overlap it have ended. */
  async borrowing<Outcome>(work: () => Promise<Outcome>): Promise<Outcome> {
    if (this.#borrowers++ === 0) this.#heldBeforeBorrowing = this.held;
    try {
      return await work();
    } finally {
      if (--this.#borrowers === 0) this.#giveBack(this.held - this.#heldBeforeBorrowing);
    }
  }

  /** Takes no more from now on. What it keeps is counted, so that another may go past the limit. */
  keepOnly(bytes: number): void {
    this.#ended = true;
    const counted = bytes > UNCOUNTED_BYTES ? bytes : 0;
    if (counted === 0 && this.held === 0) return;
    this.#count(counted - this.#counted);
    this.#overdraft = 0;
    this.#giveBack(0);
  }

  #giveBack(bytes: number): void {
    if (bytes < 0) return;
    const repaid = Math.min(bytes, this.#overdraft);
    this.#overdraft -= repaid;
    this.#count(repaid - bytes);
    if (this.#overdraft === 0 && this.#ledger.overdrawn === this) this.#ledger.overdrawn = undefined;
    for (const tryAgain of this.#ledger.waiters) tryAgain();
  }

  async #waitFor(bytes: number, longest?: number): Promise<boolean> {
    const { limit, patience, waiters, patient } = this.#ledger;
    const ceiling = this.held + bytes <= limit * MODEST_PART ? limit : limit * PART_FOR_WAITERS;
    if (bytes <= UNCOUNTED_BYTES || this.#tryTaking(bytes, ceiling)) return true;
    return new Promise((resolve) => {
      const finish = (hasRoom: boolean): void => {
        clearTimeout(timer);
        waiters.delete(tryAgain);
        patient.delete(timer);
        if (hasRoom) for (const other of patient) other.refresh();
        resolve(hasRoom);
      };
      const tryAgain = (): void => {
        if (this.#tryTaking(bytes, ceiling)) finish(true);
      };
      const timer = setTimeout(finish, longest ?? patience, false);
      if (longest === undefined) patient.add(timer);
      waiters.add(tryAgain);
    });
  }

  #tryTaking(bytes: number, ceiling: number): boolean {
    // A read that was under way when its request failed has nobody to give its part back.
    if (this.#ended || bytes <= 0) return true;
    const ledger = this.#ledger;
    if (ledger.used + bytes <= ceiling) {
      this.#count(bytes);
      return true;
    }
    if (ledger.used <= ledger.limit) ledger.overdrawn ??= this;
    if (ledger.overdrawn !== this) return false;
    this.#overdraft += bytes;
    return true;
  }

  #count(bytes: number): void {
    this.#counted += bytes;
    this.#ledger.used += bytes;
  }
}

function noRoom(): SinkError {
  return overloaded('Too many large requests are in progress.', 'limits.memory');
}
