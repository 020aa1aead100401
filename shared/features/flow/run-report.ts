import { SinkError } from '#shared/base/result/errors.ts';
import { errorResult, type Result, type StepReport } from '#shared/base/result/result.ts';
import type { Deed } from './call-outcome.ts';

/** A write that was made. */
interface Effect {
  readonly report: number;
  readonly undo?: () => Promise<boolean>;
}

/** What each step of one run did, and the result that follows from it. */
export class Ledger {
  readonly #reports: StepReport[] = [];
  readonly #warnings = new Set<string>();
  readonly #failures: { readonly unit: string; readonly result: Result }[] = [];
  #effects: Effect[] = [];

  /** Whether anything may remain of the run. */
  get leavesTraces(): boolean {
    return this.#effects.length > 0 || this.#reports.some(({ status }) => status === 'uncertain');
  }

  /** For `undoSince`. */
  get mark(): number {
    return this.#effects.length;
  }

  pass(name: string, status: 'skipped' | 'notRun'): void {
    this.#reports.push({ name, status });
  }

  /** The failure of a `dispensable` unit is only a warning. */
  enter(name: string, { status, result }: Deed, dispensable: boolean = false): void {
    const { deliveryId, httpStatusCode, code, message, fault, warnings = [] } = result ?? {};
    this.#reports.push({ name, status, deliveryId, httpStatusCode, code, message, fault });
    for (const warning of warnings) this.#warnings.add(`${name}: ${warning}`);
    if (result?.status !== 'error') return;
    if (dispensable) this.#warnings.add(`${name} failed, and the flow went on without it. ${message}`);
    else this.#failures.push({ unit: name, result });
  }

  /** Notes that the last entry was a write. */
  stand(undo: Effect['undo']): void {
    this.#effects.push({ report: this.#reports.length - 1, undo });
  }

  /** Newest first. It stops at one that fails, because those before it are what the remaining write refers to. */
  async undoSince(mark: number): Promise<void> {
    for (const effect of this.#effects.slice(mark).reverse()) {
      if (effect.undo === undefined) continue;
      const undone = await effect.undo();
      const report = this.#reports[effect.report];
      if (!undone || report === undefined) return;
      this.#reports[effect.report] = { ...report, status: 'undone' };
      this.#effects = this.#effects.filter((each) => each !== effect);
    }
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
    if (this.#effects.length === 0 && unsure.every((name) => name === failure.unit))
      return { ...failure.result, steps, warnings };
    const done = this.#effects.map(({ report }) => steps[report]?.name);
    const message = [
      `${failure.unit} failed: ${failure.result.message}`,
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
