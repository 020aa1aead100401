import { describe, test } from 'vitest';
import { findProgram } from './system.mjs';

/** A suite that needs a system program. Without it the suite is skipped, or fails under CI=true. */
export function describeWith(names, title, suite) {
  const program = findProgram(...[names].flat());
  if (program !== undefined) return describe(title, { tags: 'slow' }, () => suite(program));
  const reason = `"${title}" needs ${[names].flat()[0]}, which is not installed.`;
  if (process.env.CI !== 'true') process.stderr.write(`Skipped: ${reason}\n`);
  return test.skipIf(process.env.CI !== 'true')(title, { tags: 'slow' }, () => {
    throw new Error(reason);
  });
}
