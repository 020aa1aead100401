import { tooLarge } from '#shared/base/result/errors.ts';
import type { DocumentLimits } from './document.ts';

/** Holds one document to its limits while it is parsed and edited. */
export class NodeBudget {
  readonly limits: DocumentLimits;
  spent = 0;

  constructor(limits: DocumentLimits) {
    this.limits = limits;
  }

  spend(nodes: number): void {
    this.spent += nodes;
    if (this.spent > this.limits.nodes) throw tooLarge('A document has too many nodes', 'nodes', this.limits.nodes);
  }

  reachDepth(depth: number): void {
    if (depth > this.limits.depth) throw tooLarge('A document is nested too deeply', 'depth', this.limits.depth);
  }
}
