import { randomBytes } from 'node:crypto';

const STOCK_BYTES = 4096;

let unused = Buffer.alloc(0);

/** Asking the system for a few takes as long as asking for thousands. None is given out twice. */
export function fewRandomBytes(count: number): Buffer {
  if (unused.length < count) unused = randomBytes(Math.max(count, STOCK_BYTES));
  const bytes = unused.subarray(0, count);
  unused = unused.subarray(count);
  return bytes;
}

/** 128 bits, which nobody can guess. */
export function randomId(): string {
  return fewRandomBytes(16).toString('hex');
}
