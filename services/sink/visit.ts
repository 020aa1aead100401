import { randomUUID } from 'node:crypto';
import type { Request, RequestHandler, Response } from 'express';
import type { MemoryShare } from '#shared/base/memory/budget.ts';
import { SinkError } from '#shared/base/result/errors.ts';
import { asSinkError, errorResult, type Passback, type Result } from '#shared/base/result/result.ts';
import { describeFailure } from '#shared/base/telemetry/log.ts';
import { tracer } from '#shared/base/telemetry/tracing.ts';
import type { Html } from '#shared/base/text/html.ts';
import { BUILT_IN_LANGUAGES, catalogueFor } from '#shared/content/language/languages.ts';
import type { AccessRule } from '#shared/io/identity/schema.ts';
import { requireAccess, type User } from '#shared/io/identity/user.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import { allowCors } from './guards/origin.ts';
import { allowedUrl } from './guards/redirect.ts';
import { chooseLanguage } from './language.ts';
import { resultPage, type Wording } from './pages/result-page.ts';
import { sendJson, sendPage } from './send.ts';
import type { Sink } from './sink.ts';
import { statusOf } from './status.ts';
import { traced } from './traced.ts';

/** One request to a public route. */
export class Visit {
  readonly sink: Sink;
  readonly request: Request;
  readonly response: Response;
  readonly id: string;
  readonly memory: MemoryShare;
  /** What the log may say of a failure. */
  cause: { readonly reason?: string; readonly failure?: object } = {};
  readonly started = performance.now();
  #query: URLSearchParams | undefined;
  #user: User | undefined;

  constructor(sink: Sink, request: Request, response: Response) {
    this.sink = sink;
    this.request = request;
    this.response = response;
    this.memory = sink.runtime.memory.share();
    const given = request.headers['x-request-id'];
    this.id = typeof given === 'string' && /^[\w-]{8,64}$/.test(given) ? given : randomUUID();
    response.setHeader('X-Request-Id', this.id);
    response.setHeader('Vary', 'Origin, Accept, Accept-Language');
    allowCors(request, response, sink.origins);
  }

  get query(): URLSearchParams {
    this.#query ??= new URLSearchParams(/\?.*/s.exec(this.request.url)?.[0]);
    return this.#query;
  }

  /** Whether the caller is a browser navigating. */
  get wantsPage(): boolean {
    return /text\/html/i.test(this.request.headers.accept ?? '') && this.request.accepts(['json', 'html']) === 'html';
  }

  get visitor(): Visitor {
    const { authorization, cookie } = this.request.headers;
    return { authorization, cookie, user: this.#user, memory: this.memory };
  }

  /** A token is looked at only where it is needed, so that a bad one does not block what is open to all. */
  async requireAccess(access: AccessRule): Promise<void> {
    if (access) this.#user ??= await this.sink.runtime.identify(this.visitor);
    requireAccess(access, this.#user);
  }

  get referer(): string | undefined {
    return allowedUrl(this.request.headers.referer, this.request, this.sink.origins);
  }

  /** The way from this URL to the service's root. Relative links hold under any mount path or proxy prefix. */
  get root(): string {
    return '../'.repeat(this.request.path.split('/').length - 2) || './';
  }

  /** For markup that the element puts into a site, which may embed a form twice. */
  get idPrefix(): string {
    return `fs${this.id.slice(0, 8)}`;
  }

  language(available: readonly string[]): string {
    return chooseLanguage(this.request, this.query.get('lang'), available);
  }

  /** The built-in words for a result page. */
  wording(): Wording {
    const language = this.language(BUILT_IN_LANGUAGES);
    return { language, texts: catalogueFor([language]).page };
  }

  resultOf(thrown: unknown, passback?: Passback): Result {
    this.noteFailure(thrown);
    return errorResult(asSinkError(thrown), passback);
  }

  /** Keeps its cause for the log, and sets the headers that go with it. */
  noteFailure(thrown: unknown): void {
    const error = asSinkError(thrown);
    this.cause = thrown instanceof SinkError ? { reason: error.details.reason } : { failure: describeFailure(thrown) };
    if (error.details.retryAfterSeconds !== undefined)
      this.response.setHeader('Retry-After', error.details.retryAfterSeconds);
    if (error.code === 'unauthenticated') this.response.setHeader('WWW-Authenticate', 'Bearer');
  }

  sendResult(result: Result, wording?: Wording): void {
    if (this.wantsPage)
      this.sendPage(
        statusOf(result),
        resultPage(result, wording ?? this.wording(), { root: this.root, back: this.referer, requestId: this.id }),
      );
    else sendJson(this.response, statusOf(result), result);
  }

  sendPage(status: number, page: Html): void {
    sendPage(this.response, status, page, this.sink.origins);
  }

  /** Gives its memory back, but for an answer that the client has yet to take. One that stalls is dropped. */
  end(): void {
    const { memory, response, sink } = this;
    const { socket } = this.request;
    memory.keepOnly(socket.destroyed || response.destroyed ? 0 : response.writableLength);
    if (memory.held === 0) return;
    const release = (): void => {
      socket.off('close', release);
      memory.keepOnly(0);
    };
    // An answer that waits behind another on its connection is not told when that closes.
    socket.once('close', release);
    response.setTimeout(sink.runtime.limits.upload, () => socket.destroy()).once('close', release);
  }
}

/** A route that is held to the limits, and what it throws becomes an error result. */
export function limitedRoute(sink: Sink, handle: (visit: Visit) => Promise<void>): RequestHandler {
  return traced(async (request, response) => {
    const visit = new Visit(sink, request, response);
    try {
      await sink.limitRate?.(request.ip);
      await answering(visit, () => handle(visit));
    } catch (error) {
      visit.sendResult(visit.resultOf(error));
    } finally {
      visit.end();
    }
  });
}

/** Runs `work`, which answers, within the limit on concurrency. What it throws becomes an error result. */
export async function answering(visit: Visit, work: () => Promise<void>): Promise<void> {
  try {
    await visit.sink.gate.pass(work);
  } catch (error) {
    const result = visit.resultOf(error);
    if (statusOf(result) >= 500)
      visit.sink.runtime.log.error(
        { requestId: visit.id, traceId: tracer.traceId(), code: result.code, ...visit.cause },
        'request failed',
      );
    visit.sendResult(result);
  }
}

/** A route that writes. `post` goes through all the stages itself, its answer included. */
export function postingRoute(sink: Sink, post: (visit: Visit) => Promise<void>): RequestHandler {
  return traced((request, response) => {
    const visit = new Visit(sink, request, response);
    return post(visit).finally(() => visit.end());
  });
}
