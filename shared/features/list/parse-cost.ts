import type { Limits } from '#shared/base/settings/limits.ts';

// Measured with a node's part of the rows and of the answer that are made from it.
const COSTS = [
  { signs: ['<', '='], bytesEach: 450 },
  { signs: [',', '[', '{'], bytesEach: 300 },
];
/** As decoded text, at up to two bytes a letter, and again in the answer. */
const COPIES_OF_TEXT = 5;

/** The memory that reading a list from these bytes will take. Nodes are told by the signs that each has about one of. */
export function parseCost(body: Buffer, { nodes }: Limits): number {
  // A list's `items` may fit either format, so it is counted as XML and as JSON.
  const costs = COSTS.map(({ signs, bytesEach }) => countSigns(body, signs, nodes) * bytesEach);
  return Math.max(...costs) + body.length * COPIES_OF_TEXT;
}

function countSigns(body: Buffer, signs: readonly string[], most: number): number {
  let count = 0;
  for (const sign of signs) {
    const byte = sign.charCodeAt(0);
    for (let at = body.indexOf(byte); at >= 0 && count < most; at = body.indexOf(byte, at + 1)) count += 1;
  }
  return count;
}
