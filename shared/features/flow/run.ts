import { SinkError, tooLarge } from '#shared/base/result/errors.ts';
import type { Result } from '#shared/base/result/result.ts';
import { holds } from '#shared/content/validation/condition.ts';
import type { Answer } from '#shared/io/sql/engine.ts';
import { type Output, rowOf, type Scope } from '../form/scope.ts';
import type { Deed } from './call-outcome.ts';
import type { FlowContext } from './context.ts';
import { enterForm } from './form-step.ts';
import { join } from './join.ts';
import { failure, noRowsError, perform, type Unit } from './make-call.ts';
import { Ledger } from './run-report.ts';
import { resultReferences, type Step, writes } from './schema.ts';

/** What one step has given so far. */
interface Gains {
  readonly outputs: Output[];
  readonly values: NonNullable<Deed['values']>[number][];
}

const NOTHING: Output = { rows: [], count: 0 };

/** How a step or a form ended. Only an outcome that is known is ever undone. */
type Ending = 'done' | 'failed' | 'uncertain';

export interface FlowOutcome {
  readonly result: Result;
  /** What a repeat under the same key does: start anew, go on where this run stopped, or get this result. */
  readonly repeat: 'restarts' | 'resumes' | 'replays';
}

export async function runFlow(scope: Scope, context: FlowContext): Promise<FlowOutcome> {
  const run = new Run(context);
  const { ending, values } = await run.form(scope, '');
  const result = run.ledger.result(values);
  if (result.status === 'error' && context.journal.isAhead) {
    const message = `${result.message} An earlier try got further, and what it did still stands.`;
    return { result: { ...result, code: 'partial_failure', message }, repeat: 'resumes' };
  }
  if (!run.ledger.leavesTraces) return { result, repeat: 'restarts' };
  return { result, repeat: ending === 'done' || run.wentBack ? 'replays' : 'resumes' };
}

class Run {
  readonly ledger = new Ledger();
  wentBack = false;
  readonly #context: FlowContext;
  #calls = 0;

  constructor(context: FlowContext) {
    this.#context = context;
  }

  async form(start: Scope, prefix: string): Promise<{ ending: Ending; values: Record<string, string> }> {
    const { mark } = this.ledger;
    let scope = start;
    let ending: Ending = 'done';
    let undoes = false;
    for (const step of start.form.steps) {
      if (ending !== 'done') {
        this.ledger.pass(prefix + step.name, 'notRun');
        continue;
      }
      const { outputs, values }: Gains = { outputs: [], values: [] };
      const ended = await this.#step(step, prefix + step.name, scope, { outputs, values });
      scope = scope.withValues(values).with(step.name, {
        rows: outputs.flatMap(({ rows }) => rows),
        count: outputs.reduce((sum, { count }) => sum + count, 0),
      });
      if (step.onError !== 'continue') ending = ended;
      undoes = ending === 'failed' && step.onError === 'undo';
    }
    if (!undoes) return { ending, values: valuesOf(scope) };
    this.wentBack = true;
    await this.ledger.undoSince(mark);
    return { ending, values: {} };
  }

  async #step(step: Step, name: string, scope: Scope, gains: Gains): Promise<Ending> {
    let units: Unit[];
    try {
      units = this.#unitsOf(step, name, scope);
    } catch (error) {
      return this.#enter(name, step, failure(error, name, this.#context));
    }
    if (units.length === 0) this.ledger.pass(name, 'skipped');
    let ending: Ending = 'done';
    for (const unit of units) {
      if (ending !== 'done' && step.onError !== 'continue') this.ledger.pass(unit.name, 'notRun');
      else
        ending = await (step.form || step.join
          ? this.#inPlace(step, unit, gains.outputs)
          : this.#call(step, unit, gains));
    }
    return ending;
  }

  #unitsOf(step: Step, name: string, scope: Scope): Unit[] {
    const { forEach, when = true, batch, sql } = step;
    const all = forEach === undefined ? [scope] : (scope.rowsOf(forEach) ?? []).map((row) => scope.withItem(row));
    const due = [...all.entries()].filter(([, each]) => holds(when, each));
    const [first, ...more] = due.map(([, each]) => each);
    if (first === undefined) return [];
    const units: Unit[] =
      forEach === undefined || batch || sql
        ? [{ name, action: step, scopes: [first, ...more] }]
        : due.map(([index, each]) => ({ name: `${name}[${index}]`, action: step, scopes: [each] }));
    const { calls } = this.#context.runtime.config.settings.limits;
    if (this.#calls + units.length > calls) throw tooLarge('The flow would make too many calls', 'calls', calls);
    this.#calls += units.length;
    return units;
  }

  async #call(step: Step, unit: Unit, { outputs, values }: Gains): Promise<Ending> {
    const deed = await perform(unit, this.#context);
    const ending = this.#enter(unit.name, step, deed);
    const own = deed.answers.map(outputOf);
    outputs.push(...own);
    values.push(...(deed.values ?? []));
    if (ending === 'done' && writes(step) && !deed.harmless)
      this.ledger.stand(step.undo && (() => this.#undo(step, unit, own)));
    return ending;
  }

  // A join and a form make no call of their own, so a repeat works them out again.
  async #inPlace(step: Step, { name, scopes: [scope] }: Unit, outputs: Output[]): Promise<Ending> {
    try {
      if (step.join) {
        const [left = [], right = []] = [scope.rowsOf(step.join.left), scope.rowsOf(step.join.right)];
        const rows = join(left, right, step.join, this.#context.runtime.config.settings.limits.rows);
        const refusal = rows.length === 0 && noRowsError(step, scope, this.#context.language);
        if (refusal) throw refusal;
        outputs.push({ rows, count: rows.length });
      } else if (step.form) {
        const { ending, values } = await this.form(await enterForm(step.form, scope, this.#context), `${name}/`);
        if (ending === 'done') outputs.push({ rows: [rowOf(values)], count: 1 });
        return ending;
      }
      return this.#enter(name, step, { status: 'done', answers: [] });
    } catch (error) {
      return this.#enter(name, step, failure(error, name, this.#context));
    }
  }

  async #undo({ name, undo, batch }: Step, unit: Unit, outputs: readonly Output[]): Promise<boolean> {
    const knowing = (scope: Scope, index: number): Scope => scope.with(name, outputs[index] ?? NOTHING);
    const [first, ...more] = unit.scopes;
    const undoing: Unit = {
      name: `${unit.name}/undo`,
      action: { ...undo, batch, onError: 'undo' },
      scopes: [knowing(first, 0), ...more.map((scope, index) => knowing(scope, index + 1))],
    };
    const deed = await perform(undoing, this.#context);
    this.ledger.enter(undoing.name, deed);
    return deed.status === 'done';
  }

  #enter(name: string, step: Step, deed: Deed): Ending {
    this.ledger.enter(name, deed, step.onError === 'continue' && !writes(step) && !step.form);
    return deed.status === 'queued' ? 'done' : deed.status;
  }
}

function outputOf({ rows, count }: Answer): Output {
  return { rows: rows.map(rowOf), count };
}

// The writes have been made, so a value that is missing must not turn them into an error.
function valuesOf(scope: Scope): Record<string, string> {
  const entries = Object.entries(resultReferences(scope.form)).flatMap(([name, reference]) => {
    try {
      return [[name, scope.textOf(reference)]];
    } catch (error) {
      if (error instanceof SinkError) return [];
      throw error;
    }
  });
  return Object.fromEntries(entries);
}
