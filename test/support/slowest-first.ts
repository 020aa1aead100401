import { BaseSequencer, type TestSpecification } from 'vitest/node';

// One of these, started last, would run on alone while the other workers stand idle.
const SLOWEST = [
  'interop/kubernetes',
  'interop/redmine',
  'interop/wordpress',
  'contract/delivery',
  'interop/rolling-restart',
  'cli/package',
  'contract/flow-repeats',
  'contract/idempotency',
  'test/interop/',
  'test/browser/',
  'test/cli/',
  'contract/fuzz',
  'contract/script',
];

function rank({ moduleId }: TestSpecification) {
  const index = SLOWEST.findIndex((part) => moduleId.includes(part));
  return index < 0 ? SLOWEST.length : index;
}

/** Vitest starts with the files that were slowest last time, but in a fresh clone it has only their sizes to go by. */
export class SlowestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}
