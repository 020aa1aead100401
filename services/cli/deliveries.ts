import { quote } from '#shared/base/text/wording.ts';
import { describeSteps, entriesOfFlow, findHalfDone, summariseFlow } from '#shared/features/flow/half-done/summary.ts';
import { HALF_DONE } from '#shared/features/flow/half-done/words.ts';
import type { DeliveryRow } from '#shared/io/store/queue.ts';
import { type DeliveryFilter, listDeliveries } from '#shared/io/store/queue-admin.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import {
  actOn,
  allMatching,
  contentOf,
  describeAttempt,
  destinationNames,
  lookUpDelivery,
  type OPERATOR_ACTIONS,
  summarise,
} from '#shared/sending/delivery/operator-actions.ts';
import { actOnFlows, type FlowOptions } from './half-done-flows.ts';
import { columns } from './terminal.ts';
import { type ConfigOption, UsageError } from './usage.ts';
import { withRuntime } from './with-runtime.ts';

type Filtered = ConfigOption &
  Omit<DeliveryFilter, 'state'> & { readonly state?: DeliveryFilter['state'] | typeof HALF_DONE };

export function list(options: Filtered & { readonly limit: number; readonly json?: boolean }): Promise<void> {
  return withRuntime(options, async (runtime) => {
    const { state, target, form, limit } = options;
    const rows =
      state === HALF_DONE
        ? []
        : ((await runtime.store.useIfExists((database) =>
            listDeliveries(database, { ...options, state }, limit + 1),
          )) ?? []);
    const listsFlows = (state ?? HALF_DONE) === HALF_DONE && target === undefined;
    const halfDone = listsFlows ? await findHalfDone({ form }, limit + 1, runtime) : [];
    const flows = halfDone.slice(0, limit).map((row) => summariseFlow(row, runtime));
    const summaries = rows.slice(0, limit).map(summarise);
    const lines = summaries.map(({ id, state, target, form = '-', method, created, attempts }) => {
      const last = attempts.at(-1);
      return [id, state, target, form, method, created, String(attempts.length), last ? describeAttempt(last) : '-'];
    });
    const flowLines = flows.map((flow) => [
      flow.id,
      flow.state,
      flow.form,
      flow.created,
      describeSteps(flow).join(', '),
    ]);
    const tables = [
      [['ID', 'STATE', 'TARGET', 'FORM', 'METHOD', 'CREATED', 'ATTEMPTS', 'LAST'], ...lines],
      [['ID', 'STATE', 'FORM', 'CREATED', 'STEPS'], ...flowLines],
    ].filter((table) => table.length > 1);
    const text = tables.map(columns).join('\n\n') || 'No deliveries.';
    console.log(options.json ? JSON.stringify([...summaries, ...flows], null, 2) : text);
    const gone = rows.filter(
      ({ state, target }) => state !== 'delivered' && !destinationNames(runtime).includes(target),
    );
    for (const target of new Set(gone.map((row) => row.target)))
      console.error(`The target ${target} is no longer in the configuration. Put it back, or discard its deliveries.`);
    if (Math.max(rows.length, halfDone.length) > limit) console.error('There are more. Raise --limit to see them.');
  });
}

export function show(id: string, options: ConfigOption & { readonly payload?: boolean }): Promise<void> {
  return withRuntime(options, async (runtime) => {
    const [flow] = await findHalfDone({ id }, 1, runtime);
    if (flow) {
      const values = options.payload ? entriesOfFlow(flow, runtime) : undefined;
      return console.log(JSON.stringify({ ...summariseFlow(flow, runtime), values }, null, 2));
    }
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
    const flows = await Promise.all(ids.map((id) => findHalfDone({ id }, 1, runtime)));
    if (state === HALF_DONE || flows.flat().length > 0) {
      if (action === 'retry') throw new UsageError('A half-done flow is not retried. Use resume or undo.');
      if (target !== undefined) throw new UsageError('A half-done flow has no one target. Use --form.');
      return actOnFlows(action, ids, { form }, runtime);
    }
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

export function settleFlows(
  action: 'resume' | 'undo',
  ids: readonly string[],
  options: ConfigOption & FlowOptions,
): Promise<void> {
  if ((ids.length === 0) === (options.form === undefined)) throw new UsageError('Give either ids or --form.');
  if (options.uncertain && ids.length === 0)
    throw new UsageError('--uncertain goes with ids: look each flow up in its target.');
  return withRuntime(options, (runtime) => actOnFlows(action, ids, options, runtime));
}

async function requireDelivery(id: string, runtime: Runtime): Promise<DeliveryRow> {
  const row = await lookUpDelivery(id, runtime);
  if (row === undefined) throw new UsageError(`There is no delivery ${quote(id)}.`);
  return row;
}
