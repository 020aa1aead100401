import { describeErrors, SinkError } from '#shared/base/result/errors.ts';
import { errorResult, type Result, type StepReport } from '#shared/base/result/result.ts';
import type { CallOutcome } from './call-outcome.ts';

/** A write that was made. */
interface Write {
  readonly report: number;
  readonly undo?: () => Promise<boolean>;
}

/** What each step of one run did, and the result that follows from it. */
export class RunReport {
  readonly #reports: StepReport[] = [];
  readonly #warnings = new Set<string>();
  readonly #failures: { readonly callName: string; result: Result }[] = [];
  #writes: Write[] = [];

  /** Whether anything may remain of the run. */
  get mayHaveWritten(): boolean {
    return this.#writes.length > 0 || this.#reports.some(({ status }) => status === 'uncertain');
  }

  /** For `undoSince`. */
  get mark(): number {
    return this.#writes.length;
  }

  addUnmade(name: string, status: 'skipped' | 'notRun'): void {
    this.#reports.push({ name, status });
  }

  /** The failure of a `dispensable` call is only a warning. */
  add(name: string, { status, result }: CallOutcome, dispensable: boolean = false): void {
    const { deliveryId, httpStatusCode, code, message, fault, warnings = [] } = result ?? {};
    this.#reports.push({ name, status, deliveryId, httpStatusCode, code, message, fault });
    for (const warning of warnings) this.#warnings.add(`${name}: ${warning}`);
    if (result?.status !== 'error') return;
    if (dispensable) this.#warnings.add(`${name} failed, and the flow went on without it. ${message}`);
    else this.#failures.push({ callName: name, result });
  }

  /** Notes that the last entry was a write. */
  addWrite(undo: Write['undo']): void {
    this.#writes.push({ report: this.#reports.length - 1, undo });
  }

  /** Newest first. It stops at one that fails, because those before it are what the remaining write refers to. */
  async undoSince(mark: number): Promise<void> {
    for (const write of this.#writes.slice(mark).reverse()) {
      if (write.undo === undefined) continue;
      const undone = await write.undo();
      const report = this.#reports[write.report];
      if (!undone || report === undefined) return;
      this.#reports[write.report] = { ...report, status: 'undone' };
      this.#writes = this.#writes.filter((each) => each !== write);
    }
  }

  /** Gives the errors of the calls inside another form the names that the calling form has for their fields. */
  renameFields(prefix: string, rename: (field: string) => string): void {
    for (const failure of this.#failures) {
      const { errors, message } = failure.result;
      if (errors === undefined || !failure.callName.startsWith(prefix)) continue;
      const renamed = errors.map((error) => ({ ...error, field: rename(error.field) }));
      failure.result = {
        ...failure.result,
        errors: renamed,
        message: message === describeErrors(errors) ? describeErrors(renamed) : message,
      };
    }
  }

  /** The one failure of the run, if that is about what the visitor entered. */
  complaint(): Result | undefined {
    const [failure, ...more] = this.#failures;
    const { code } = failure?.result ?? {};
    const isAboutEntries = code === 'validation_failed' || code === 'idempotency_conflict';
    return failure && isAboutEntries && more.length === 0 ? { ...failure.result, steps: this.#reports } : undefined;
  }

  result(resultAttributeData: Result['resultAttributeData']): Result {
    const steps = this.#reports;
    const warnings = this.#warnings.size > 0 ? [...this.#warnings] : undefined;
    const [failure] = this.#failures;
    if (failure === undefined) {
      const deliveryId = steps.findLast((step) => step.deliveryId)?.deliveryId;
      return {
        status: deliveryId ? 'queued' : 'success',
        deliveryId,
        resultAttributeData,
        passbackData: {},
        resultHeaderData: {},
        steps,
        warnings,
      };
    }
    const unsure = steps.filter(({ status }) => status === 'uncertain').map(({ name }) => name);
    if (this.#writes.length === 0 && unsure.every((name) => name === failure.callName))
      return { ...failure.result, steps, warnings };
    const done = this.#writes.map(({ report }) => steps[report]?.name);
    const message = [
      `${failure.callName} failed: ${failure.result.message}`,
      ...(done.length > 0 ? [`Carried out: ${done.join(', ')}.`] : []),
      ...(unsure.length > 0 ? [`Perhaps carried out: ${unsure.join(', ')}.`] : []),
    ].join(' ');
    const { errors, fault } = failure.result;
    return {
      ...errorResult(new SinkError('partial_failure', message, { errors, fault })),
      resultAttributeData,
      steps,
      warnings,
    };
  }
}
