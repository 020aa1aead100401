import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { forwardedHeaders } from '../target/credentials.ts';
import {
  isRead,
  isSuccess,
  type OutboundRequest,
  type Reply,
  type Sender,
  type VisitorCredentials,
} from '../target/request.ts';

const ENTRY_OVERHEAD_BYTES = 2048;

interface Entry {
  readonly reply: Reply;
  readonly checkedAt: number;
}

/** Keeps the replies to reads that ask for it, until a write goes to the same server. */
export class CachingSender implements Sender {
  readonly #next: Sender;
  readonly #entries: LRUCache<string, Entry>;
  readonly #pending = new Map<string, Promise<Reply>>();
  /** By host. It is part of every key, so a read that overlapped a write is never found again. */
  readonly #writes = new Map<string, number>();

  constructor(next: Sender, maxSize: number) {
    this.#next = next;
    this.#entries = new LRUCache({ maxSize, sizeCalculation: ({ reply }) => reply.body.length + ENTRY_OVERHEAD_BYTES });
  }

  async send(request: OutboundRequest, visitor: VisitorCredentials): Promise<Reply> {
    try {
      return await this.#next.send(request, visitor);
    } finally {
      // A write that failed may have been applied all the same.
      const { host } = request.target.settings.url;
      if (!isRead(request)) this.#writes.set(host, (this.#writes.get(host) ?? 0) + 1);
    }
  }

  /** A reply no older than `maxAge` milliseconds. Without `maxAge` nothing is kept. */
  read(request: OutboundRequest, visitor: VisitorCredentials, maxAge?: number): Promise<Reply> {
    if (maxAge === undefined) return this.send(request, visitor);
    const { target, method, url, headers, body } = request;
    const identity = [
      target.name,
      this.#writes.get(target.settings.url.host),
      method,
      url.href,
      headers,
      body?.toString('base64'),
      forwardedHeaders(target.settings, visitor),
    ];
    const key = createHash('sha256').update(JSON.stringify(identity)).digest('base64');
    const entry = this.#entries.get(key);
    if (entry && Date.now() - entry.checkedAt < maxAge) return Promise.resolve(entry.reply);
    const pending =
      this.#pending.get(key) ??
      this.#refresh(key, request, visitor, entry?.reply).finally(() => this.#pending.delete(key));
    this.#pending.set(key, pending);
    return pending;
  }

  close(): Promise<void> {
    return this.#next.close();
  }

  async #refresh(
    key: string,
    request: OutboundRequest,
    visitor: VisitorCredentials,
    stale: Reply | undefined,
  ): Promise<Reply> {
    const etag = stale?.headers.etag;
    const answer = await this.send(
      { ...request, headers: { ...request.headers, ...(etag && { 'if-none-match': etag }) } },
      visitor,
    );
    const reply = answer.status === 304 && stale ? stale : answer;
    if (isSuccess(reply.status) && reply.bodyError === undefined)
      this.#entries.set(key, { reply, checkedAt: Date.now() });
    else this.#entries.delete(key);
    return reply;
  }
}
