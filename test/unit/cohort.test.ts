import { setImmediate as endOfTurn } from 'node:timers/promises';
import { afterEach, expect, test, vi } from 'vitest';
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

/** Whether an input that comes so many turns after the first goes on together with it. */
async function joinsAfter(turns) {
  let hasGoneOn = false;
  const first = joinCohort(Buffer.alloc(1)).then(() => {
    hasGoneOn = true;
  });
  for (let turn = 0; turn < turns; turn += 1) await endOfTurn();
  const isOpen = !hasGoneOn;
  await first;
  return isOpen;
}

afterEach(() => vi.restoreAllMocks());

test('a cohort stays open for two more turns', async () => {
  vi.spyOn(performance, 'now').mockReturnValue(0);
  expect([await joinsAfter(2), await joinsAfter(3)]).toEqual([true, false]);
});

test('after a long turn it waits for no other', async () => {
  vi.spyOn(performance, 'now').mockReturnValueOnce(0).mockReturnValue(20);
  expect(await joinsAfter(1)).toBe(false);
});

test('large inputs go one after another, each in a slice', async () => {
  expect(await stepsFor([65_537, 65_537])).toBe('a1 a2 b1 b2');
});
