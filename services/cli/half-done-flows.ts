import { SinkError } from '#shared/base/result/errors.ts';
import { quote } from '#shared/base/text/wording.ts';
import { FLOW_ACTIONS, FLOW_ACTIONS_DONE } from '#shared/features/flow/half-done/actions.ts';
import { findHalfDone } from '#shared/features/flow/half-done/summary.ts';
import type { Finding } from '#shared/features/flow/half-done/words.ts';
import type { HalfDoneRow } from '#shared/io/store/half-done-flows.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import { UsageError } from './usage.ts';

export interface FlowOptions {
  readonly form?: string;
  readonly uncertain?: Finding;
}

/** Those named, or else all of `options.form`, oldest first. */
export async function actOnFlows(
  action: keyof typeof FLOW_ACTIONS,
  ids: readonly string[],
  { form, uncertain }: FlowOptions,
  runtime: Runtime,
): Promise<void> {
  const rows =
    ids.length > 0
      ? await Promise.all(ids.map((id) => requireFlow(id, runtime)))
      : (await findHalfDone({ form }, Number.MAX_SAFE_INTEGER, runtime)).reverse();
  if (rows.length === 0) console.log('No half-done flows.');
  for (const row of rows) {
    try {
      await FLOW_ACTIONS[action](row, runtime, uncertain);
      console.log(`${row.id} ${FLOW_ACTIONS_DONE[action]}.`);
    } catch (error) {
      if (!(error instanceof SinkError)) throw error;
      console.error(`${row.id}: ${error.message}`);
      process.exitCode = 1;
    }
  }
}

async function requireFlow(id: string, runtime: Runtime): Promise<HalfDoneRow> {
  const [row] = await findHalfDone({ id }, 1, runtime);
  if (row === undefined) throw new UsageError(`There is no half-done flow ${quote(id)}.`);
  return row;
}
