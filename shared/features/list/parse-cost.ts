import type { Limits } from '#shared/base/settings/limits.ts';
import type { DocumentFormat } from '#shared/content/document/document.ts';

// Measured with a node's part of the rows and of the answer that are made from it.
const COSTS = {
  XML: { signs: ['<', '='], bytesEach: 450 },
  JSON: { signs: [',', '[', '{'], bytesEach: 300 },
};
/** As decoded text, at up to two bytes a letter, and again in the answer. */
const COPIES_OF_TEXT = 5;

/** The memory that reading a list from these bytes will take. Nodes are told by the signs that each has about one of. */
export function parseCost(body: Buffer, { name }: DocumentFormat, { nodes }: Limits): number {
  const { signs, bytesEach } = name === 'JSON' ? COSTS.JSON : COSTS.XML;
  let count = 0;
  for (const sign of signs) {
    const byte = sign.charCodeAt(0);
    for (let at = body.indexOf(byte); at >= 0 && count < nodes; at = body.indexOf(byte, at + 1)) count += 1;
  }
  return count * bytesEach + body.length * COPIES_OF_TEXT;
}
