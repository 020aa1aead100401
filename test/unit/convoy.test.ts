import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Convoy } from '../../services/courier/convoy.ts';
import { latch } from '../support/target.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function start(count) {
  const convoy = new Convoy();
  const gone = [];
  const calls = Array.from({ length: count }, (_, index) => {
    const { opened, open } = latch();
    convoy
      .run(() => opened.then((call) => call?.()))
      .then(
        () => gone.push(index),
        ({ message }) => gone.push(message),
      );
    return open;
  });
  const after = async (milliseconds) => {
    await vi.advanceTimersByTimeAsync(milliseconds);
    return { gone: gone.toSorted(), size: convoy.size };
  };
  return { calls, after };
}

test('a call that has ended keeps its place until the last has, failed or not', async () => {
  const { calls, after } = start(2);
  calls[0]();
  expect(await after(0)).toEqual({ gone: [], size: 2 });
  calls[1](() => Promise.reject(new Error('failed')));
  expect(await after(0)).toEqual({ gone: [0, 'failed'], size: 0 });
});

test('a call that hangs holds the others up only briefly, each time', async () => {
  const { calls, after } = start(3);
  calls[0]();
  expect(await after(5)).toEqual({ gone: [0], size: 2 });
  calls[2]();
  expect(await after(5)).toEqual({ gone: [0, 2], size: 1 });
});
