import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { SlowestFirst } from './test/support/slowest-first.ts';

export default defineConfig({
  resolve: { alias: { '#shared': `${import.meta.dirname}/shared` } },
  test: {
    include: ['test/**/*.test.ts'],
    // Only to end a test that hangs: on a loaded machine, a sound one takes ten times its usual time.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // A worker loads the product once for all its files, so a test must undo what it changes, and cannot use vi.mock.
    isolate: false,
    // One more than there are cores, as some tests only wait for a lease or a pause to end.
    maxWorkers: Math.min(availableParallelism() + 1, 6),
    sequence: { sequencer: SlowestFirst },
    tags: [{ name: 'slow', description: 'Takes seconds, or needs a system program. test:fast leaves it out.' }],
  },
});
