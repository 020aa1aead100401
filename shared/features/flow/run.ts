import { SinkError, tooLarge } from '#shared/base/result/errors.ts';
import type { Result } from '#shared/base/result/result.ts';
import { holds } from '#shared/content/validation/condition.ts';
import { type Output, rowOf, type Scope } from '../form/scope.ts';
import type { Call } from './call-inputs.ts';
import type { CallOutcome } from './call-outcome.ts';
import type { FlowContext } from './context.ts';
import { Correction } from './correction.ts';
import type { Flow } from './flow.ts';
import { enterForm } from './form-step.ts';
import { join } from './join.ts';
import { failedCall, makeCall, noRowsError, outputOf, undoCall } from './make-call.ts';
import { RunReport } from './run-report.ts';
import { writes } from './schema.ts';
import type { Step } from './step.ts';

/** What one step has given so far. */
interface StepValues {
  readonly outputs: Output[];
  readonly values: NonNullable<CallOutcome['values']>[number][];
}

/** How a step or a form ended. Only an outcome that is known is ever undone. A correction that cannot be made halts it. */
type Ending = 'done' | 'failed' | 'uncertain' | 'halted';

export interface FlowOutcome {
  readonly result: Result;
  /** What a repeat under the same key does: start anew, go on where this run stopped, or get this result. */
  readonly repeat: 'restarts' | 'resumes' | 'replays';
}

export async function runFlow(flow: Flow, scope: Scope, context: FlowContext): Promise<FlowOutcome> {
  const run = new Run(flow, context);
  const { ending, values } = await run.flow(flow, scope, '');
  const result = run.report.result(values);
  // What stands is safe in the journal, so the visitor need only be told what to correct.
  const complaint = ending !== 'done' && context.journal.allowsCorrection ? run.report.complaint() : undefined;
  if (complaint && (run.report.mayHaveWritten || context.journal.isAhead))
    return { result: complaint, repeat: 'resumes' };
  if (result.status === 'error' && context.journal.isAhead) {
    const message = `${result.message} An earlier try got further, and what it did still stands.`;
    return { result: { ...result, code: 'partial_failure', message }, repeat: 'resumes' };
  }
  if (!run.report.mayHaveWritten) return { result, repeat: 'restarts' };
  return { result, repeat: ending === 'done' || run.hasUndone ? 'replays' : 'resumes' };
}

class Run {
  readonly report = new RunReport();
  hasUndone = false;
  readonly #context: FlowContext;
  readonly #correction: Correction | undefined;
  #callCount = 0;

  constructor(flow: Flow, context: FlowContext) {
    this.#context = context;
    this.#correction = context.journal.isCorrected ? new Correction(flow, context, this.report) : undefined;
  }

  async flow(flow: Flow, start: Scope, prefix: string): Promise<{ ending: Ending; values: Record<string, string> }> {
    const { mark } = this.report;
    let scope = start;
    let ending: Ending = 'done';
    let undoes = false;
    for (const step of flow.steps) {
      if (ending !== 'done') {
        this.report.addUnmade(prefix + step.name, 'notRun');
        continue;
      }
      const { outputs, values }: StepValues = { outputs: [], values: [] };
      const ended = await this.#step(step, prefix + step.name, scope, { outputs, values });
      scope = scope.withValues(values).with(step.name, {
        rows: outputs.flatMap(({ rows }) => rows),
        count: outputs.reduce((sum, { count }) => sum + count, 0),
      });
      if (step.onError !== 'continue' || ended === 'halted') ending = ended;
      undoes = ending === 'failed' && step.onError === 'undo';
    }
    if (!undoes) return { ending, values: valuesOf(flow, scope) };
    this.hasUndone = true;
    await this.report.undoSince(mark);
    return { ending, values: {} };
  }

  async #step(step: Step, name: string, scope: Scope, given: StepValues): Promise<Ending> {
    let calls: Call[];
    try {
      calls = this.#callsOf(step, name, scope);
    } catch (error) {
      return this.#record(name, step, failedCall(error, name, this.#context));
    }
    const obstacle = await this.#correction?.beforeStep(name, calls, scope);
    if (obstacle) return this.#halt(name, obstacle);
    if (calls.length === 0) this.report.addUnmade(name, 'skipped');
    let ending: Ending = 'done';
    for (const call of calls) {
      if (ending === 'halted' || (ending !== 'done' && step.onError !== 'continue'))
        this.report.addUnmade(call.name, 'notRun');
      else if (step.form || step.join) ending = await this.#workOut(step, call, given.outputs);
      else ending = await this.#call(step, call, given);
    }
    return ending;
  }

  #callsOf(step: Step, name: string, scope: Scope): Call[] {
    const { forEach, when = true, batch, sql } = step;
    const all = forEach === undefined ? [scope] : scope.eachRow(forEach);
    const due = [...all.entries()].filter(([, each]) => holds(when, each));
    const [first, ...more] = due.map(([, each]) => each);
    if (first === undefined) return [];
    const calls: Call[] =
      forEach === undefined || batch || sql
        ? [{ name, action: step, scopes: [first, ...more] }]
        : due.map(([index, each]) => ({ name: `${name}[${index}]`, action: step, scopes: [each] }));
    const limit = this.#context.needs.limits.calls;
    if (this.#callCount + calls.length > limit) throw tooLarge('The flow would make too many calls', 'calls', limit);
    this.#callCount += calls.length;
    return calls;
  }

  async #call(step: Step, call: Call, { outputs, values }: StepValues): Promise<Ending> {
    const obstacle = await this.#correction?.beforeCall(call);
    if (obstacle) return this.#halt(call.name, obstacle);
    const outcome = await makeCall(call, this.#context);
    const ending = this.#record(call.name, step, outcome);
    outputs.push(...outcome.answers.map(outputOf));
    values.push(...(outcome.values ?? []));
    if (ending === 'done' && writes(step) && !outcome.harmless)
      this.report.addWrite(step.undo && (() => this.#undo(step, call, outcome)));
    return ending;
  }

  // A join and a form make no call of their own, so a repeat works them out again.
  async #workOut(step: Step, { name, scopes: [scope] }: Call, outputs: Output[]): Promise<Ending> {
    try {
      if (step.join) {
        const [left = [], right = []] = [scope.rowsOf(step.join.left), scope.rowsOf(step.join.right)];
        const rows = join(left, right, step.join, this.#context.needs.limits.rows);
        const refusal = noRowsError(step, scope, this.#context.language);
        if (refusal && rows.length === 0) throw refusal;
        outputs.push({ rows, count: rows.length });
      } else if (step.form) {
        const other = await enterForm(step.form, name, scope, this.#context);
        const { ending, values } = await this.flow(other.flow, other.scope, `${name}/`);
        if (ending === 'done') outputs.push({ rows: [rowOf(values)], count: 1 });
        this.report.renameFields(`${name}/`, other.outerField);
        return ending;
      }
      return this.#record(name, step, { status: 'done', answers: [] });
    } catch (error) {
      return this.#record(name, step, failedCall(error, name, this.#context));
    }
  }

  async #undo(step: Step, call: Call, made: CallOutcome): Promise<boolean> {
    const undo = undoCall(step, call, made, 'undo');
    const outcome = await makeCall(undo, this.#context);
    this.report.add(undo.name, outcome);
    return outcome.status === 'done';
  }

  // Whatever the step's onError says: going on, or back, would mix the earlier entries with these.
  #halt(name: string, failure: CallOutcome): Ending {
    this.report.add(name, failure);
    return 'halted';
  }

  #record(name: string, step: Step, outcome: CallOutcome): Ending {
    this.report.add(name, outcome, step.onError === 'continue' && !writes(step) && !step.form);
    return outcome.status === 'queued' ? 'done' : outcome.status;
  }
}

// The writes have been made, so a value that is missing must not turn them into an error.
function valuesOf({ results }: Flow, scope: Scope): Record<string, string> {
  const entries = Object.entries(results).flatMap(([name, reference]) => {
    try {
      return [[name, scope.textOf(reference)]];
    } catch (error) {
      if (error instanceof SinkError) return [];
      throw error;
    }
  });
  return Object.fromEntries(entries);
}
