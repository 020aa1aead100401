import type { Database } from './tables.ts';

const MOST_ITEMS = 256;
/** In milliseconds. A batch that waits for a lock must not hold up all that follow. */
const LONGEST_WAIT = 20;

interface Waiting<Item, Outcome> {
  readonly item: Item;
  resolve(outcome: Outcome): void;
  reject(error: unknown): void;
}

interface Batching<Item, Outcome> {
  /** Does the work for all items at once, and gives a way to look up the outcome of each. */
  run(database: Database, items: readonly Item[]): Promise<(item: Item) => Outcome>;
  /** Items with the same name go into different batches. */
  nameOf?(item: Item): string;
}

interface Line<Item, Outcome> {
  gathering?: Map<unknown, Waiting<Item, Outcome>>;
  /** Sends what has gathered behind the batches under way. */
  release?: () => void;
  underWay: number;
}

/**
 * Makes one piece of work of the calls that are made at the same moment on the same database or transaction. A batch
 * leaves as soon as nothing else can go on without I/O, or if another is under way, when that has ended.
 */
export function batched<Item, Outcome>({
  run,
  nameOf,
}: Batching<Item, Outcome>): (database: Database, item: Item) => Promise<Outcome> {
  const lines = new WeakMap<Database['sql'], Line<Item, Outcome>>();

  const send = async (
    database: Database,
    line: Line<Item, Outcome>,
    batch: readonly Waiting<Item, Outcome>[],
  ): Promise<void> => {
    line.underWay += 1;
    try {
      const outcomeOf = await run(
        database,
        batch.map(({ item }) => item),
      );
      for (const { item, resolve } of batch) resolve(outcomeOf(item));
    } catch (error) {
      for (const { reject } of batch) reject(error);
    }
    line.underWay -= 1;
    line.release?.();
  };

  const start = (database: Database, line: Line<Item, Outcome>): Map<unknown, Waiting<Item, Outcome>> => {
    const batch = new Map<unknown, Waiting<Item, Outcome>>();
    const leave = (): void => {
      if (line.gathering === batch) line.gathering = undefined;
      void send(database, line, [...batch.values()]);
    };
    // From a microtask, the next tick comes after all the others.
    const release = (): void => {
      clearTimeout(timer);
      if (line.release === release) line.release = undefined;
      process.nextTick(leave);
    };
    const timer = line.underWay > 0 && line.release === undefined ? setTimeout(release, LONGEST_WAIT) : undefined;
    if (timer) line.release = release;
    else release();
    line.gathering = batch;
    return batch;
  };

  return (database, item) =>
    new Promise((resolve, reject) => {
      const line = lines.get(database.sql) ?? { underWay: 0 };
      lines.set(database.sql, line);
      const waiting = { item, resolve, reject };
      const name = nameOf?.(item) ?? waiting;
      const { gathering } = line;
      const fits = gathering && gathering.size < MOST_ITEMS && !gathering.has(name);
      (fits ? gathering : start(database, line)).set(name, waiting);
    });
}
