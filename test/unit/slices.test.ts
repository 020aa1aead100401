import { expect, onTestFinished, test, vi } from 'vitest';

test('sixteen long tasks together take one slice of each turn, and all finish', async () => {
  // A copy of its own, which has not seen the real clock.
  const { inSlices } = await import('../../shared/base/event-loop/slices.ts?own');
  let clock = 0;
  const now = vi.spyOn(performance, 'now').mockImplementation(() => clock);
  onTestFinished(() => now.mockRestore());
  function* task(name) {
    yield;
    for (let step = 0; step < 10; step += 1) {
      clock += 4;
      yield;
    }
    return name;
  }
  const turns = [];
  let running = true;
  const noteTurn = (before) => {
    turns.push(clock - before);
    if (running) setImmediate(noteTurn, clock);
  };
  noteTurn(clock);
  const names = Array.from({ length: 16 }, (_, name) => name);
  expect(await Promise.all(names.map((name) => inSlices(task(name))))).toEqual(names);
  running = false;
  expect(Math.max(...turns)).toBe(12);
});
