import type { Database } from './tables.ts';

const MOST_ITEMS = 256;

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

/**
 * Makes one piece of work of the calls that are made at the same moment on the same database or transaction. Nobody
 * waits for company: a batch leaves as soon as nothing else can go on without I/O.
 */
export function batched<Item, Outcome>({
  run,
  nameOf,
}: Batching<Item, Outcome>): (database: Database, item: Item) => Promise<Outcome> {
  const open = new WeakMap<Database['sql'], Map<unknown, Waiting<Item, Outcome>>>();

  const send = async (database: Database, batch: readonly Waiting<Item, Outcome>[]): Promise<void> => {
    try {
      const outcomeOf = await run(
        database,
        batch.map(({ item }) => item),
      );
      for (const { item, resolve } of batch) resolve(outcomeOf(item));
    } catch (error) {
      for (const { reject } of batch) reject(error);
    }
  };

  return (database, item) =>
    new Promise((resolve, reject) => {
      const waiting = { item, resolve, reject };
      const name = nameOf?.(item) ?? waiting;
      const current = open.get(database.sql);
      if (current && current.size < MOST_ITEMS && !current.has(name)) return void current.set(name, waiting);
      const batch = new Map<unknown, Waiting<Item, Outcome>>([[name, waiting]]);
      open.set(database.sql, batch);
      // From a microtask, this runs after all the others.
      process.nextTick(() => {
        if (open.get(database.sql) === batch) open.delete(database.sql);
        void send(database, [...batch.values()]);
      });
    });
}
