import { setFlagsFromString } from 'node:v8';

const COLLECTING = [
  // V8 would let the heap grow to four times what is live before it collects, which is 60 MB more for little speed.
  '--heap-growing-percent=30',
  // After a burst of posts that wait for their target, V8 takes what they allocate for long-lived from then on. Each
  // later post then stays in memory until a full collection, which costs a seventh more CPU time.
  '--no-allocation-site-pretenuring',
];

// What runs once for each post would be optimised only after some 15,000 of them. With these it is after 4,000.
const OPTIMISING_ON_NODE_24 = [
  '--invocation-count-for-maglev=100',
  '--invocation-count-for-turbofan=400',
  '--minimum-invocations-after-ic-update=100',
];

/** For a process of formsink's own. V8 complains of an option that its version does not have. */
export function tuneV8(): void {
  const optimising = process.versions.node.startsWith('24.') ? OPTIMISING_ON_NODE_24 : [];
  for (const flag of [...COLLECTING, ...optimising]) setFlagsFromString(flag);
}
