import type { Logger } from 'pino';
import type { Keyring } from '#shared/base/secret/keyring.ts';
import type { FlowReading } from '#shared/base/telemetry/measurement.ts';
import {
  countHalfDone,
  type FlowFilter,
  type HalfDoneRow,
  listHalfDone,
  takeUnreported,
} from '#shared/io/store/half-done-flows.ts';
import type { Store } from '#shared/io/store/store.ts';
import { openJournal } from '#shared/sending/delivery/kept-post.ts';
import type { Flow } from '../flow.ts';
import { type Entry, isUncertain, isUndone, type JournalContent } from '../journal-content.ts';
import { pathOf } from '../outline.ts';
import { HALF_DONE } from './words.ts';

const REPORTED_AT_ONCE = 100;

interface Needs {
  readonly store: Store;
  readonly keyring: Keyring;
}

/** What an operator sees of a half-done flow. It holds nothing that the visitor wrote. */
export interface FlowSummary {
  readonly id: string;
  readonly state: typeof HALF_DONE;
  readonly form: string;
  /** ISO 8601. */
  readonly created: string;
  /** The calls that its journal has, and then the steps that it has none of. Empty if no secret opens it. */
  readonly steps: readonly { readonly name: string; readonly status: string }[];
}

export async function findHalfDone(filter: FlowFilter, limit: number, { store }: Needs): Promise<HalfDoneRow[]> {
  return (await store.useIfExists((database) => listHalfDone(database, filter, limit))) ?? [];
}

export function summariseFlow({ id, form, journal, created_at }: HalfDoneRow, { keyring }: Needs): FlowSummary {
  const { entries = [], outline = [] } = openJournal<JournalContent>(id, journal, keyring) ?? {};
  const byName = new Map(entries);
  const statusOf = (name: string, entry: Entry): string => {
    if (isUndone(name, byName)) return 'undone';
    return entry === 'started' || isUncertain(entry) ? 'uncertain' : entry.status;
  };
  const reached = new Set(entries.map(([name]) => pathOf(name)));
  const steps = [
    ...entries.map(([name, entry]) => ({ name, status: statusOf(name, entry) })),
    ...outline
      .filter(({ path, writes }) => writes && !reached.has(path))
      .map(({ path }) => ({ name: path, status: 'notDone' })),
  ];
  return { id, state: HALF_DONE, form: form ?? '', created: new Date(created_at ?? 0).toISOString(), steps };
}

export function describeSteps({ steps }: Pick<FlowSummary, 'steps'>): string[] {
  return steps.map(({ name, status }) => `${name} ${status}`);
}

/** What the visitor entered, without files. */
export function entriesOfFlow({ id, journal }: HalfDoneRow, { keyring }: Needs): Record<string, readonly string[]> {
  const { post } = openJournal(id, journal, keyring) ?? {};
  return Object.fromEntries([...(post?.fields ?? []), ...(post?.values ?? [])]);
}

/** Logs each flow once, whenever it has stopped half done. */
export async function logHalfDone(needs: Needs & { readonly log: Logger }): Promise<void> {
  for (const row of await needs.store.use((database) => takeUnreported(database, REPORTED_AT_ONCE))) {
    const summary = summariseFlow(row, needs);
    needs.log.warn({ flowId: summary.id, form: summary.form, steps: describeSteps(summary) }, 'flow half done');
  }
}

/** A reading for each form with steps, zeros included. Undefined while the store cannot be reached. */
export async function readHalfDone({
  store,
  forms,
}: Needs & { readonly forms: ReadonlyMap<string, Flow> }): Promise<FlowReading[] | undefined> {
  const flows = [...forms.values()].filter(({ url }) => url === undefined).map(({ name }) => [name, 0] as const);
  try {
    const rows = (await store.useIfExists(countHalfDone)) ?? [];
    const counts = new Map([...flows, ...rows.map(({ form, count }) => [form ?? '', count] as const)]);
    return Array.from(counts, ([form, count]) => ({ form, count }));
  } catch {
    return undefined;
  }
}
