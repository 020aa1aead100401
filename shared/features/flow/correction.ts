import { SinkError } from '#shared/base/result/errors.ts';
import { errorResult } from '#shared/base/result/result.ts';
import { rulesOf } from '#shared/content/validation/rules.ts';
import { describeForm } from '../form/describe.ts';
import type { Scope } from '../form/scope.ts';
import type { Call } from './call-inputs.ts';
import { digestOfCall, digestOfField } from './call-inputs.ts';
import type { CallOutcome } from './call-outcome.ts';
import type { FlowContext } from './context.ts';
import type { Flow } from './flow.ts';
import { failedCall, makeCall } from './make-call.ts';
import type { RunReport } from './run-report.ts';
import { type StandingWrite, stepNameOf, undoOfWrite } from './standing-write.ts';
import { referencesOfAction } from './step.ts';

/**
 * Goes on from an earlier try that had other entries. A finished call that would be the same counts as made. A write
 * that would differ, or is no longer called for, is undone first. If it cannot be, the post is refused.
 *
 * Each method gives the failure that ends the run, if there is one.
 */
export class Correction {
  readonly #flow: Flow;
  readonly #context: FlowContext;
  readonly #report: RunReport;

  constructor(flow: Flow, context: FlowContext, report: RunReport) {
    this.#flow = flow;
    this.#context = context;
    this.#report = report;
  }

  /** Before a step: takes back its earlier writes that are not among `calls`. */
  async beforeStep(name: string, calls: readonly Call[], scope: Scope): Promise<CallOutcome | undefined> {
    const callOf = (write: string): string | undefined => {
      const row = write.startsWith(name) ? /^(\[\d+\])?(?=\/|$)/.exec(write.slice(name.length)) : null;
      return row ? name + row[0] : undefined;
    };
    const isDropped = (write: StandingWrite): boolean => {
      const call = callOf(write.name);
      return call !== undefined && !calls.some((each) => each.name === call);
    };
    for (let write = this.#standing().findLast(isDropped); write; write = this.#standing().findLast(isDropped)) {
      const failure = await this.#takeBack(write, scope);
      if (failure) return failure;
    }
    return undefined;
  }

  /** Before a call: makes the journal forget an earlier one that asked something else. */
  async beforeCall(call: Call): Promise<CallOutcome | undefined> {
    const { journal } = this.#context;
    const outcome = journal.ahead().get(call.name);
    if (outcome?.inputs === undefined) return undefined;
    try {
      if (digestOfCall(call, outcome, this.#context) === outcome.inputs.digest) return undefined;
    } catch (error) {
      if (outcome.inputs.wrote) return failedCall(error, call.name, this.#context);
    }
    if (outcome.inputs.wrote) return this.#takeBack({ name: call.name, outcome }, call.scopes[0]);
    await journal.forget([call.name]);
    return undefined;
  }

  #standing(): StandingWrite[] {
    return Array.from(this.#context.journal.ahead(), ([name, outcome]) => ({ name, outcome })).filter(
      ({ outcome }) => outcome.inputs?.wrote,
    );
  }

  /** The writes that were built on it go first. Nothing is touched unless all of them can be undone. */
  async #takeBack(write: StandingWrite, scope: Scope): Promise<CallOutcome | undefined> {
    const { journal } = this.#context;
    const builtOnIt = this.#standing().filter(({ name }) => name !== write.name && this.#dependsOn(name, write.name));
    const writes = [...builtOnIt.reverse(), write];
    const undos = writes.flatMap((each) => undoOfWrite(each, this.#flow, this.#context) ?? []);
    if (undos.length < writes.length) return refusal(write, scope, this.#context.language);
    for (const undo of undos) {
      const outcome = await makeCall(undo, this.#context);
      if (outcome.status !== 'done') return outcome;
      this.#report.add(undo.name, outcome);
      await journal.forget([undo.name, undo.name.replace(/\/undo$/, '')]);
    }
    // What was read after those writes may have changed with them.
    await journal.forget(
      [...journal.ahead()].filter(([, { inputs }]) => inputs?.wrote === false).map(([name]) => name),
    );
    return undefined;
  }

  /** Inside another form, each write counts as built on those before it. */
  #dependsOn(later: string, earlier: string): boolean {
    const [laterCall = '', earlierCall = ''] = [later, earlier].map((name) => name.split('/')[0]);
    if (laterCall === earlierCall) return true;
    const reached = new Set([stepNameOf(earlierCall)]);
    const ahead = this.#context.journal.ahead();
    for (const step of this.#flow.steps) {
      const read = [...ahead].flatMap(([name, { namesRead = [] }]) =>
        stepNameOf(name) === step.name ? namesRead : [],
      );
      const names = [...referencesOfAction(step), ...read, step.forEach ?? ''];
      if (names.some((name) => reached.has(name.split('.')[0] ?? ''))) reached.add(step.name);
    }
    return stepNameOf(laterCall) !== stepNameOf(earlierCall) && reached.has(stepNameOf(laterCall));
  }
}

function refusal({ outcome }: StandingWrite, scope: Scope, language: string): CallOutcome {
  const message = describeForm(scope.form, language).texts.alreadySent;
  const errors = (outcome.inputs?.fields ?? [])
    .filter(([field, digest]) => rulesOf(scope.form.rules, field) && digestOfField(field, scope) !== digest)
    .map(([field]) => ({ field, code: 'alreadySent', message }));
  const details = errors.length > 0 ? { errors } : {};
  return {
    status: 'failed',
    answers: [],
    result: errorResult(new SinkError('idempotency_conflict', message, details)),
  };
}
