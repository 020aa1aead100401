import { isFailure, type Measurement } from './measurement.ts';

export const HISTORY_MINUTES = 60;

// Durations are counted in steps of this ratio, so a percentile is right to within it.
const STEP = 1.1;

/** The posts of some minutes, or of some forms. */
export class Tally {
  count = 0;
  errors = 0;
  readonly #durations = new Map<number, number>();

  add(failed: boolean, seconds: number): void {
    this.count += 1;
    this.errors += Number(failed);
    const step = Math.round(Math.log(Math.max(1, seconds * 1000)) / Math.log(STEP));
    this.#durations.set(step, (this.#durations.get(step) ?? 0) + 1);
  }

  static sum(tallies: Iterable<Tally>): Tally {
    const total = new Tally();
    for (const tally of tallies) {
      total.count += tally.count;
      total.errors += tally.errors;
      for (const [step, count] of tally.#durations)
        total.#durations.set(step, (total.#durations.get(step) ?? 0) + count);
    }
    return total;
  }

  /** In milliseconds. */
  percentile(fraction: number): number | undefined {
    let seen = 0;
    for (const [step, count] of [...this.#durations].sort(([a], [b]) => a - b)) {
      seen += count;
      if (seen >= this.count * fraction) return STEP ** step;
    }
    return undefined;
  }
}

export interface Series {
  readonly form: string;
  readonly target: string;
  /** One for each minute, the current one last. */
  readonly minutes: readonly Tally[];
}

/** The last hour of posts, for the console's charts. */
export class History {
  readonly #series = new Map<
    string,
    { readonly form: string; readonly target: string; readonly byMinute: Map<number, Tally> }
  >();

  record(measurement: Measurement): void {
    if (measurement.kind !== 'submission') return;
    const { form, target, code, seconds } = measurement;
    const key = `${form} ${target}`;
    const series = this.#series.get(key) ?? { form, target, byMinute: new Map<number, Tally>() };
    const minute = currentMinute();
    if (!series.byMinute.has(minute)) {
      for (const old of series.byMinute.keys()) if (old <= minute - HISTORY_MINUTES) series.byMinute.delete(old);
      series.byMinute.set(minute, new Tally());
      this.#series.set(key, series);
    }
    series.byMinute.get(minute)?.add(isFailure(code), seconds);
  }

  series(): Series[] {
    const first = currentMinute() - HISTORY_MINUTES + 1;
    return Array.from(this.#series.values(), ({ form, target, byMinute }) => ({
      form,
      target,
      minutes: Array.from({ length: HISTORY_MINUTES }, (_, index) => byMinute.get(first + index) ?? new Tally()),
    }));
  }
}

function currentMinute(): number {
  return Math.floor(Date.now() / 60_000);
}
