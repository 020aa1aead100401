import { silentLogger } from '#shared/base/telemetry/log.ts';
import { quote } from '#shared/base/text/wording.ts';
import type { DeliveryRow } from '#shared/io/store/queue.ts';
import { type DeliveryFilter, listDeliveries } from '#shared/io/store/queue-admin.ts';
import { loadConfig } from '#shared/project/load.ts';
import { Runtime } from '#shared/project/runtime.ts';
import {
  actOn,
  allMatching,
  contentOf,
  describeAttempt,
  lookUpDelivery,
  type OPERATOR_ACTIONS,
  summarise,
} from '#shared/sending/delivery/operator-actions.ts';
import { type ConfigOption, UsageError } from './usage.ts';

type Filtered = ConfigOption & DeliveryFilter;

export function list(options: Filtered & { readonly limit: number; readonly json?: boolean }): Promise<void> {
  return withRuntime(options, async ({ store, targets }) => {
    const rows = (await store.useIfExists((database) => listDeliveries(database, options, options.limit + 1))) ?? [];
    const summaries = rows.slice(0, options.limit).map(summarise);
    const lines = summaries.map(({ id, state, target, form = '-', method, created, attempts }) => {
      const last = attempts.at(-1);
      return [id, state, target, form, method, created, String(attempts.length), last ? describeAttempt(last) : '-'];
    });
    const table =
      lines.length > 0
        ? columns([['ID', 'STATE', 'TARGET', 'FORM', 'METHOD', 'CREATED', 'ATTEMPTS', 'LAST'], ...lines])
        : 'No deliveries.';
    console.log(options.json ? JSON.stringify(summaries, null, 2) : table);
    const gone = rows.filter(({ state, target }) => state !== 'delivered' && !targets.has(target));
    for (const target of new Set(gone.map((row) => row.target)))
      console.error(`The target ${target} is no longer in the configuration. Put it back, or discard its deliveries.`);
    if (rows.length > options.limit) console.error('There are more. Raise --limit to see them.');
  });
}

export function show(id: string, options: ConfigOption & { readonly payload?: boolean }): Promise<void> {
  return withRuntime(options, async (runtime) => {
    const row = await requireDelivery(id, runtime);
    const content = options.payload && (await contentOf(row, runtime));
    console.log(JSON.stringify({ ...summarise(row), ...content }, null, 2));
  });
}

export function act(action: keyof typeof OPERATOR_ACTIONS, ids: readonly string[], options: Filtered): Promise<void> {
  const { state, target, form } = options;
  // The state must be named, so that nobody repeats uncertain deliveries or discards pending ones by accident.
  const isFiltered = state !== undefined || target !== undefined || form !== undefined;
  if (ids.length > 0 ? isFiltered : state === undefined)
    throw new UsageError('Give either ids, or --state with any of --target and --form.');
  return withRuntime(options, async (runtime) => {
    const named = await Promise.all(ids.map((id) => requireDelivery(id, runtime)));
    const rows =
      ids.length > 0 || !runtime.store.exists() ? named : await allMatching({ state, target, form }, runtime);
    const skipped = await actOn(rows, action, runtime);
    console.log(`${rows.length - skipped.length} ${action === 'retry' ? 'set to be sent again' : 'discarded'}.`);
    for (const { id, state } of skipped)
      console.error(
        `${id} was left alone: it ${state === 'delivered' ? 'has been delivered' : 'is being sent, or has just changed'}.`,
      );
    if (skipped.length > 0) process.exitCode = 1;
  });
}

async function withRuntime({ config }: ConfigOption, work: (runtime: Runtime) => Promise<void>): Promise<void> {
  const runtime = new Runtime(await loadConfig(config), silentLogger());
  await work(runtime).finally(() => runtime.close());
}

async function requireDelivery(id: string, runtime: Runtime): Promise<DeliveryRow> {
  const row = await lookUpDelivery(id, runtime);
  if (row === undefined) throw new UsageError(`There is no delivery ${quote(id)}.`);
  return row;
}

function columns(lines: readonly (readonly string[])[]): string {
  const widths = (lines[0] ?? []).map((_, index) =>
    lines.reduce((widest, line) => Math.max(widest, line[index]?.length ?? 0), 0),
  );
  return lines
    .map((line) =>
      line
        .map((cell, index) => cell.padEnd(widths[index] ?? 0))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}
