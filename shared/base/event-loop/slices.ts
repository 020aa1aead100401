import { setImmediate as endOfTurn } from 'node:timers/promises';

const SLICE_MILLISECONDS = 10;

/** Work that yields wherever it may be interrupted. */
export type Steps<Outcome> = Generator<void, Outcome, void>;

let sliceEnd = 0;
let lastInLine: Promise<void> = Promise.resolve();

/**
 * For long work to call between its steps. All such work shares one slice of each turn of the event loop, so a probe or
 * a small post waits no longer behind sixteen long lists than behind one.
 */
export async function giveWay(): Promise<void> {
  if (performance.now() < sliceEnd) return;
  lastInLine = lastInLine.then(async () => {
    await endOfTurn();
    sliceEnd = performance.now() + SLICE_MILLISECONDS;
  });
  await lastInLine;
}

export function atOnce<Outcome>(steps: Steps<Outcome>): Outcome {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

export async function inSlices<Outcome>(steps: Steps<Outcome>): Promise<Outcome> {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    await giveWay();
  }
}
