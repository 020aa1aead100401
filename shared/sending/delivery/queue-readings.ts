import type { QueueReading } from '#shared/base/telemetry/measurement.ts';
import type { MailServer } from '#shared/io/mail/server.ts';
import type { Store } from '#shared/io/store/store.ts';
import { OPEN_STATES } from '#shared/io/store/tables.ts';
import type { Targets } from '#shared/io/target/target.ts';
import { destinationNames } from './operator-actions.ts';

/** A reading for each state of each target, zeros included. Undefined while the store cannot be reached. */
export async function readQueue(needs: {
  readonly store: Store;
  readonly targets: Targets;
  readonly mail?: MailServer;
}): Promise<QueueReading[] | undefined> {
  try {
    const rows =
      (await needs.store.useIfExists(({ sql, now }) =>
        sql
          .selectFrom('formsink_deliveries')
          .select(({ fn }) => [
            'target',
            'state',
            fn.countAll<number>().as('count'),
            fn.min('created_at').as('oldest'),
            now().as('now'),
          ])
          .where('state', 'in', OPEN_STATES)
          .groupBy(['target', 'state'])
          .execute(),
      )) ?? [];
    // Deliveries may wait for a target that is no longer configured.
    const names = new Set([...destinationNames(needs), ...rows.map(({ target }) => target)]);
    return [...names].flatMap((target) =>
      OPEN_STATES.map((state) => {
        const row = rows.find((each) => each.target === target && each.state === state);
        return { target, state, count: row?.count ?? 0, oldestSeconds: row ? (row.now - row.oldest) / 1000 : 0 };
      }),
    );
  } catch {
    return undefined;
  }
}
