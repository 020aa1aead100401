import type { SqliteConnection } from './sqlite-connection.ts';

/** Past this, those who wait go into the next commit, so that neither the first nor another process waits for long. */
const LONGEST_GATHERING = 20;

/** One writer's time on the connection, inside a transaction that it shares with others. */
export interface WriteTurn {
  /** Lets the next one in. It resolves when all that was written is on disk, and rejects if it never will be. */
  end(): Promise<void>;
}

interface Waiter {
  resolve(turn: WriteTurn): void;
  reject(error: unknown): void;
}

/** Takes the writers of one moment in turn, and commits them together. Its waits are off the event loop. */
export class SharedCommits {
  readonly #connection: SqliteConnection;
  readonly #waiters: Waiter[] = [];
  #work: Promise<unknown> = Promise.resolve();
  #isRoundDue = false;

  constructor(connection: SqliteConnection) {
    this.#connection = connection;
  }

  takeTurn(): Promise<WriteTurn> {
    return new Promise((resolve, reject) => {
      this.#waiters.push({ resolve, reject });
      this.#planRound();
    });
  }

  /** Runs `work` between two transactions. */
  between<Outcome>(work: () => Outcome | Promise<Outcome>): Promise<Outcome> {
    const done = this.#work.then(work);
    this.#work = done.catch(() => undefined);
    return done;
  }

  #planRound(): void {
    if (this.#isRoundDue || this.#waiters.length === 0) return;
    this.#isRoundDue = true;
    void this.between(async () => {
      await this.#round();
      this.#isRoundDue = false;
      this.#planRound();
    });
  }

  async #round(): Promise<void> {
    const connection = this.#connection;
    const members: { resolve(): void; reject(error: unknown): void }[] = [];
    try {
      // A deferred transaction that starts with a read fails at its first write if another process wrote in between.
      await connection.whenFree('begin immediate');
    } catch (error) {
      for (const { reject } of this.#waiters.splice(0)) reject(error);
      return;
    }
    try {
      const deadline = performance.now() + LONGEST_GATHERING;
      do {
        await new Promise<void>((next) => {
          const end = (): Promise<void> =>
            new Promise((resolve, reject) => {
              members.push({ resolve, reject });
              next();
            });
          this.#waiters.shift()?.resolve({ end });
        });
        // A full disk or an I/O error takes the whole transaction back.
        if (!connection.isInTransaction) throw rolledBack();
        if (this.#waiters.length === 0) await restOfMoment();
      } while (this.#waiters.length > 0 && performance.now() < deadline);
      await connection.runOffLoop('commit');
      for (const { resolve } of members) resolve();
    } catch (error) {
      if (connection.isInTransaction) await connection.runOffLoop('rollback').catch(() => undefined);
      for (const { reject } of members) reject(error);
    }
  }
}

/**
 * Lets all go on that needs no I/O: a batch leaves with the first tick, and has asked for its turn by the second.
 * What comes from the network is not waited for, since it can be worked on while the disk is busy.
 */
async function restOfMoment(): Promise<void> {
  for (let tick = 0; tick < 2; tick += 1) await new Promise((resolve) => process.nextTick(resolve));
}

export function rolledBack(): Error {
  return Object.assign(new Error('The transaction has been rolled back.'), { code: 'SQLITE_ROLLED_BACK' });
}
