import { setImmediate as endOfTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { joinCohort } from '../../shared/base/event-loop/cohort.ts';

/** The order of their steps, when each input arrives in a callback of its own within one turn. */
async function stepsFor(sizes) {
  const steps = [];
  const work = async (size, name) => {
    await endOfTurn();
    await joinCohort(Buffer.alloc(size));
    for (const step of [1, 2]) steps.push(await `${name}${step}`);
  };
  await Promise.all(sizes.map((size, index) => work(size, 'abc'[index])));
  return steps.join(' ');
}

test('small inputs of one turn take each step side by side, turn after turn', async () => {
  expect(await stepsFor([0, 100, 65_536])).toBe('a1 b1 c1 a2 b2 c2');
  expect(await stepsFor([1, 1])).toBe('a1 b1 a2 b2');
});

test('a large input waits for a slice, so that small ones go first', async () => {
  expect(await stepsFor([1, 65_537, 65_537])).toBe('a1 a2 b1 b2 c1 c2');
});
