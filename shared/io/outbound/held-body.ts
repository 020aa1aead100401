import type { ClientRequest, IncomingMessage } from 'node:http';
import { onConnection } from './connector.ts';
import type { HeadAnswer, Way } from './sharing.ts';

/** A server that ignores `Expect` waits for the body, so the body goes after this long (RFC 9110, 10.1.1). */
const PATIENCE_MILLISECONDS = 500;

/** The body of one write, held back until the target has answered its head. */
export class HeldBody {
  readonly #way: Exclude<Way, 'own'>;
  #timer: NodeJS.Timeout | undefined;
  #isOnKeptConnection = false;
  answer: HeadAnswer | undefined;

  constructor(way: Exclude<Way, 'own'>) {
    this.#way = way;
  }

  /** Whether the target cannot have acted, so that the write may go again on a new connection. */
  get mayGoAgain(): boolean {
    return this.answer === 'refusal' || (this.#isOnKeptConnection && this.answer === undefined);
  }

  get hasLeftOnKeptConnection(): boolean {
    return this.#isOnKeptConnection && !this.mayGoAgain;
  }

  /** Sends the head of a request that has just been made, and then calls one of `send` and `giveUp`, unless it breaks. */
  lead(request: ClientRequest, send: () => void, giveUp: () => void): void {
    this.#isOnKeptConnection = request.reusedSocket;
    // A connection that is new has not been closed as idle.
    if (this.#way === 'shared' && !request.reusedSocket) {
      send();
      return;
    }
    const settle = (answer: HeadAnswer): void => {
      if (this.answer !== undefined || request.destroyed) return;
      this.stop();
      this.answer = answer;
      // A server that replies first may still read the body, as it would have without the asking.
      if (answer === 'refusal') giveUp();
      else send();
    };
    request.setHeader('expect', '100-continue').flushHeaders();
    request.once('continue', () => settle('continue'));
    request.once('response', ({ statusCode = 0 }: IncomingMessage) =>
      settle(isRefusal(statusCode) ? 'refusal' : 'reply'),
    );
    onConnection(request, () => {
      this.#timer = setTimeout(settle, PATIENCE_MILLISECONDS, 'silence');
    });
  }

  stop(): void {
    clearTimeout(this.#timer);
  }
}

// 417 is the status for it, but firewalls and old proxies choose others. A 401 or a 429 would only come again.
function isRefusal(status: number): boolean {
  return status === 501 || (status >= 400 && status < 500 && status !== 401 && status !== 429);
}
