import type { Result } from '#shared/base/result/result.ts';
import { successResult } from '#shared/base/result/result.ts';
import type { Flow } from '#shared/features/flow/flow.ts';
import { Journal } from '#shared/features/flow/journal.ts';
import { runFlow } from '#shared/features/flow/run.ts';
import type { Scope } from '#shared/features/form/scope.ts';
import { type Dispatcher, realDispatcher } from '#shared/features/request/dispatcher.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import type { SqlJob } from '#shared/io/sql/databases.ts';
import { withMarks } from '#shared/io/sql/statement.ts';
import { describeRequest } from '#shared/io/target/describe-request.ts';
import type { Runtime } from '#shared/project/runtime.ts';

export interface FlowPreview {
  /** The writes that the flow would make, as text for its author. */
  readonly writes: readonly { readonly callName: string; readonly text: string }[];
  readonly result: Result;
  /** Why a schema has refused a step's document. */
  readonly diagnosis?: string;
}

/** Runs a flow's reads, and none of its writes. `pretended` gives what a write would return, by `<step>.<value>`. */
export async function previewFlow(
  flow: Flow,
  scope: Scope,
  runtime: Runtime,
  visitor: Visitor,
  pretended: ReadonlyMap<string, string> = new Map(),
): Promise<FlowPreview> {
  const writes: FlowPreview['writes'][number][] = [];
  const valuesOf = (callName: string, names: readonly string[] = []): Record<string, string> => {
    const prefix = `${callName.replace(/\[\d+\]/g, '')}.`;
    const given = [...pretended].flatMap(([name, value]) =>
      name.startsWith(prefix) ? [[name.slice(prefix.length), value]] : [],
    );
    return Object.fromEntries([...names.map((name) => [name, '0']), ...given]);
  };
  const dispatcher: Dispatcher = {
    async send(request, { reads, submission }, callName) {
      writes.push({ callName, text: describeRequest(request) });
      const resultAttributeData = valuesOf(callName, [
        ...reads.map(({ attribute }) => attribute),
        ...(submission.reply?.get.keys() ?? []),
      ]);
      const resultHeaderData = valuesOf(callName, submission.resultHeaders);
      return { result: { ...successResult(), resultAttributeData, resultHeaderData } };
    },
    async query(job, callName) {
      if (job.readOnly) return realDispatcher(runtime, visitor).query(job, callName);
      writes.push({ callName, text: describeJob(job) });
      return job.commands.map(() => ({
        rows: Object.keys(valuesOf(callName)).length > 0 ? [valuesOf(callName)] : [],
        count: 1,
      }));
    },
  };
  const { language } = scope.form.settings;
  const diagnoses: string[] = [];
  const { result } = await runFlow(flow, scope, {
    needs: runtime,
    visitor,
    language,
    dispatcher,
    journal: new Journal(runtime),
    onDiagnosis: (diagnosis) => diagnoses.push(diagnosis),
  });
  return { writes, result, diagnosis: diagnoses.join('\n') || undefined };
}

export function describeJob({ database, commands }: SqlJob): string {
  const lines = commands.flatMap(({ statement, values }) => [
    withMarks(statement, (position) => `$${position}`),
    ...values.map(
      (value, index) =>
        `  $${index + 1} = ${Buffer.isBuffer(value) ? `(${value.length} bytes)` : JSON.stringify(value)}`,
    ),
  ]);
  return [`SQL ${database}`, ...lines].join('\n');
}
