import { tooLarge } from '#shared/base/result/errors.ts';
import type { Limits } from '#shared/base/settings/limits.ts';

const VISITS_PER_NODE = 20;

/** Counts what one post expands to, before the work is done. */
export class PostBudget {
  readonly limits: Limits;
  #values = 0;
  #uris = 0;
  #bytes = 0;
  #visits = 0;

  constructor(limits: Limits) {
    this.limits = limits;
  }

  takeValue(): void {
    if (++this.#values > this.limits.values)
      throw tooLarge('The post has too many values', 'values', this.limits.values);
  }

  takeUri(): void {
    if (++this.#uris > this.limits.uris) throw tooLarge('The post reads too many URIs', 'uris', this.limits.uris);
  }

  takeBytes(count: number): void {
    this.#bytes += count;
    if (this.#bytes > this.limits.document)
      throw tooLarge('The post would build too large a document', 'document', this.limits.document);
  }

  /** Each operation may walk the whole document. */
  takeWalk(nodes: number): void {
    this.#visits += nodes;
    if (this.#visits > this.limits.nodes * VISITS_PER_NODE) {
      throw tooLarge('The post has too many operations for so large a document', 'nodes', this.limits.nodes);
    }
  }
}
