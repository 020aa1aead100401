import { LRUCache } from 'lru-cache';
import type { OutboundRequest } from '../target/request.ts';

// When a kept connection breaks under a write, nobody can tell whether the target had closed it or had acted first. So
// on a kept connection a write sends only its head, with `Expect: 100-continue` (RFC 9110, 10.1.1), and its body once
// the target has answered 100. A break before that has left the target without the body, and doubles nothing.

/** How long a connection is kept after its use, in milliseconds. */
export const IDLE_MILLISECONDS = 4000;

/** Fewer writes in a row than this save too little to be worth any change in what the target sees. */
const WRITES_BEFORE_SHARING = 20;
const PAUSES = { afterBreak: 60_000, afterRefusal: 600_000 };

/**
 * - `own`: on a new connection, as any request.
 * - `probe`: on a new connection, asking for a 100, to learn whether it comes.
 * - `shared`: on a kept connection if one is free, asking for a 100.
 */
export type Way = 'own' | 'probe' | 'shared';

/** What came after a head that asked for a 100: that, nothing, the final reply, or an error about the asking. */
export type HeadAnswer = 'continue' | 'silence' | 'reply' | 'refusal';

/** Decides which writes to one target may share connections. */
export class Sharing {
  readonly #now: () => number;
  /** Where a 100 has come. A handler that never reads its body may act on the head alone, and never sends one. */
  readonly #proven = new LRUCache<string, true>({ max: 1000 });
  #inARow = 0;
  #lastWrite = 0;
  #pausedUntil = 0;
  #isProbing = false;

  constructor(now: () => number = () => performance.now()) {
    this.#now = now;
  }

  /** Call `end` when the write has ended. */
  begin(request: OutboundRequest): Way {
    const now = this.#now();
    if (now - this.#lastWrite > IDLE_MILLISECONDS) this.#inARow = 0;
    if (!request.body?.length || this.#inARow < WRITES_BEFORE_SHARING || now < this.#pausedUntil) return 'own';
    if (this.#proven.get(placeOf(request))) return 'shared';
    if (this.#isProbing) return 'own';
    this.#isProbing = true;
    return 'probe';
  }

  /** Without an answer it has not asked, or its connection has broken first. */
  end(request: OutboundRequest, way: Way, answer: HeadAnswer | undefined): void {
    this.#inARow += 1;
    this.#lastWrite = this.#now();
    if (way === 'probe') this.#isProbing = false;
    if (way === 'probe' && answer === 'continue') this.#proven.set(placeOf(request), true);
    else if (way === 'probe') this.#pause(answer === undefined ? PAUSES.afterBreak : PAUSES.afterRefusal);
    // The target may only be busy, so the next probe decides.
    else if (answer !== undefined && answer !== 'continue') this.#proven.delete(placeOf(request));
  }

  /** For a kept connection that has broken after a whole request had left on it. */
  noteBreak(): void {
    this.#pause(PAUSES.afterBreak);
  }

  #pause(milliseconds: number): void {
    this.#proven.clear();
    this.#pausedUntil = Math.max(this.#pausedUntil, this.#now() + milliseconds);
  }
}

/** A write that may be repeated is not harmed by a handler that acts on its head, so one 100 speaks for its host. */
function placeOf({ method, url }: OutboundRequest): string {
  return method === 'put' ? url.host : `${method} ${url.href}`;
}
