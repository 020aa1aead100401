import type { Result } from '#shared/base/result/result.ts';
import { Journal } from '#shared/features/flow/journal.ts';
import { runFlow } from '#shared/features/flow/run.ts';
import type { Scope } from '#shared/features/form/scope.ts';
import { type Effects, realEffects } from '#shared/features/request/dispatcher.ts';
import type { Job } from '#shared/io/sql/databases.ts';
import { withMarks } from '#shared/io/sql/statement.ts';
import { describeRequest } from '#shared/io/target/describe-request.ts';
import type { Visitor } from '#shared/io/target/request.ts';
import type { Runtime } from '#shared/project/runtime.ts';

export interface Rehearsal {
  /** The writes that the flow would make, as text for its author. */
  readonly writes: readonly { readonly unit: string; readonly text: string }[];
  readonly result: Result;
}

/** Runs a flow's reads, and none of its writes. `pretended` gives what a write would return, by `<step>.<value>`. */
export async function rehearse(
  scope: Scope,
  runtime: Runtime,
  visitor: Visitor,
  pretended: ReadonlyMap<string, string> = new Map(),
): Promise<Rehearsal> {
  const writes: Rehearsal['writes'][number][] = [];
  const valuesOf = (unit: string, names: readonly string[] = []): Record<string, string> => {
    const prefix = `${unit.replace(/\[\d+\]/g, '')}.`;
    const given = [...pretended].flatMap(([name, value]) =>
      name.startsWith(prefix) ? [[name.slice(prefix.length), value]] : [],
    );
    return Object.fromEntries([...names.map((name) => [name, '0']), ...given]);
  };
  const effects: Effects = {
    async send(request, { reads, submission }, unit) {
      writes.push({ unit, text: describeRequest(request) });
      const resultAttributeData = valuesOf(
        unit,
        reads.map(({ attribute }) => attribute),
      );
      return {
        result: {
          status: 'success',
          resultAttributeData,
          passbackData: {},
          resultHeaderData: valuesOf(unit, submission.resultHeaders),
        },
      };
    },
    async query(job, unit) {
      if (job.readOnly) return realEffects(runtime, visitor).query(job, unit);
      writes.push({ unit, text: describeJob(job) });
      return job.commands.map(() => ({
        rows: Object.keys(valuesOf(unit)).length > 0 ? [valuesOf(unit)] : [],
        count: 1,
      }));
    },
  };
  const { language } = scope.form.settings;
  const { result } = await runFlow(scope, { runtime, visitor, language, effects, journal: new Journal(runtime) });
  return { writes, result };
}

function describeJob({ database, commands }: Job): string {
  const lines = commands.flatMap(({ statement, values }) => [
    withMarks(statement, (position) => `$${position}`),
    ...values.map(
      (value, index) =>
        `  $${index + 1} = ${Buffer.isBuffer(value) ? `(${value.length} bytes)` : JSON.stringify(value)}`,
    ),
  ]);
  return [`SQL ${database}`, ...lines].join('\n');
}
