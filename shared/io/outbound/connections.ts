import type { OutboundRequest, Reply } from '../target/request.ts';
import { isRead, TransportError } from '../target/request.ts';
import type { Target } from '../target/target.ts';
import type { Connector } from './connector.ts';
import { createConnector } from './connector.ts';
import { exchange } from './exchange.ts';
import { HeldBody } from './held-body.ts';
import { IDLE_MILLISECONDS, Sharing } from './sharing.ts';

type Kind = 'kept' | 'fresh';

/** One target's connections, and which request may go on which. */
export class Connections {
  readonly #target: Target;
  readonly #connectors: Partial<Record<Kind, Promise<Connector>>> = {};
  readonly #sharing = new Sharing();
  readonly #keepAlive: number | false | undefined;
  readonly #responseLimit: number;

  constructor(target: Target, responseLimit: number) {
    this.#target = target;
    this.#keepAlive = target.settings.keepAlive;
    this.#responseLimit = responseLimit;
  }

  exchange(request: OutboundRequest, deadline: number): Promise<Reply> {
    if (isRead(request)) return this.#read(request, deadline);
    if (this.#keepAlive === undefined) return this.#write(request, deadline);
    return this.#on(this.#keepAlive ? 'kept' : 'fresh', request, deadline);
  }

  close(): void {
    // One that could not be made has failed its requests, and holds nothing.
    for (const made of Object.values(this.#connectors))
      made.then((connector) => connector.close()).catch(() => undefined);
  }

  async #read(request: OutboundRequest, deadline: number): Promise<Reply> {
    try {
      return await this.#on('kept', request, deadline);
    } catch (error) {
      if (!isBreak(error)) throw error;
      this.#sharing.noteBreak();
      return this.#on('fresh', request, deadline);
    }
  }

  async #write(request: OutboundRequest, deadline: number): Promise<Reply> {
    const way = this.#sharing.begin(request);
    const held = way === 'own' ? undefined : new HeldBody(way);
    try {
      return await this.#on(way === 'shared' ? 'kept' : 'fresh', request, deadline, held);
    } catch (error) {
      if (isBreak(error) && held?.hasLeftOnKeptConnection) this.#sharing.noteBreak();
      if (!(held?.mayGoAgain && error instanceof TransportError && error.code === 'target_unreachable')) throw error;
    } finally {
      this.#sharing.end(request, way, held?.answer);
    }
    return this.#on('fresh', request, deadline);
  }

  async #on(kind: Kind, request: OutboundRequest, deadline: number, held?: HeldBody): Promise<Reply> {
    this.#connectors[kind] ??= createConnector(
      this.#target,
      kind === 'kept' ? this.#keepAlive || IDLE_MILLISECONDS : undefined,
    );
    const connector = await this.#connectors[kind];
    return exchange(request, { deadline, responseLimit: this.#responseLimit, connector, held });
  }
}

function isBreak(error: unknown): boolean {
  return error instanceof TransportError && error.code === 'target_unreachable' && error.maybeReceived;
}
