import { randomUUID } from 'node:crypto';
import { validateHeaderName, validateHeaderValue } from 'node:http';
import { SinkError, systemCode } from '#shared/base/result/errors.ts';
import type { Adapter } from '../target/adapter.ts';
import { type HeaderMap, type OutboundRequest, type Reply, TransportError } from '../target/request.ts';
import type { Target } from '../target/target.ts';

/** One target's adapters: in their order for a request, and in reverse for its reply. */
export class AdapterChain {
  readonly #timeout: number;
  readonly #adapters: readonly Adapter[];
  readonly #started = new Map<Adapter, Promise<void>>();

  constructor({ adapters, settings }: Target) {
    this.#timeout = settings.timeout;
    this.#adapters = adapters.map((make) => make());
  }

  /** If an adapter fails, nothing has been sent, so a queued delivery is tried again. */
  encode(request: OutboundRequest): Promise<OutboundRequest> {
    return this.#inTime(() => this.#encode(request)).catch((error: unknown) => {
      throw new TransportError(
        'target_unreachable',
        'The request could not be prepared for the target.',
        `adapter: ${systemCode(error)}`,
        false,
      );
    });
  }

  /** If an adapter fails, the status stands: the target may have accepted the request. */
  decode(reply: Reply): Promise<Reply> {
    return this.#inTime(() => this.#decode(reply)).catch((error: unknown) => ({
      ...reply,
      body: Buffer.alloc(0),
      bodyError: new SinkError('target_failed', 'The reply could not be decoded.', {
        reason: `adapter: ${systemCode(error)}`,
      }),
    }));
  }

  async close(): Promise<void> {
    // One that fails must not keep the others from finishing.
    for (const [adapter, started] of [...this.#started].reverse())
      await this.#inTime(() => started.then(() => adapter.finalise?.())).catch(() => undefined);
    this.#started.clear();
  }

  async #encode(request: OutboundRequest): Promise<OutboundRequest> {
    const call = {
      id: request.headers['idempotency-key'] ?? randomUUID(),
      method: request.method.toUpperCase(),
      url: request.url.href,
    };
    let { headers, body } = request;
    for (const adapter of this.#adapters) {
      await this.#start(adapter);
      const content = body && (await adapter.encode?.({ ...call, headers, body }));
      if (!content) continue;
      headers = merged(headers, content.headers);
      body = Buffer.from(content.body);
    }
    for (const adapter of this.#adapters)
      headers = merged(headers, await adapter.headers?.({ ...call, headers, body }));
    return { ...request, headers, body };
  }

  async #decode(reply: Reply): Promise<Reply> {
    let decoded = reply;
    for (const adapter of this.#adapters.toReversed()) {
      const { status, body } = decoded;
      const headers = Object.fromEntries(Object.entries(decoded.headers).map(([name, value]) => [name, String(value)]));
      const content = body.length > 0 && (await adapter.decode?.({ status, headers, body }));
      if (content)
        decoded = {
          ...decoded,
          headers: { ...decoded.headers, ...merged({}, content.headers) },
          body: Buffer.from(content.body),
        };
    }
    return decoded;
  }

  #start(adapter: Adapter): Promise<void> {
    const known = this.#started.get(adapter);
    if (known) return known;
    const started = this.#inTime(async () => adapter.initialise?.());
    started.catch(() => this.#started.delete(adapter));
    this.#started.set(adapter, started);
    return started;
  }

  #inTime<Value>(work: () => Promise<Value>): Promise<Value> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => reject(Object.assign(new Error('Too slow.'), { code: 'timeout' })), this.#timeout);
      void work()
        .then(resolve, reject)
        .finally(() => clearTimeout(timer));
    });
  }
}

function merged(headers: HeaderMap, added: HeaderMap = {}): HeaderMap {
  const entries = Object.entries(added).map(([name, value]) => {
    validateHeaderName(name);
    validateHeaderValue(name, value);
    return [name.toLowerCase(), value];
  });
  return { ...headers, ...Object.fromEntries(entries) };
}
