import type { SinkError } from '#shared/base/result/errors.ts';
import { baseUrl } from '../target/match.ts';
import { type HeaderMap, isSuccess, type OutboundRequest, type Reply, TransportError } from '../target/request.ts';

type Send = (request: OutboundRequest) => Promise<Reply>;

/** The token and the session cookies that it is valid with. Both are absent where the service asks for none. */
interface Session {
  readonly token?: string;
  readonly cookies: readonly string[];
}

/** SAP's handshake against CSRF, which every write to an OData service goes through. */
export class CsrfSession {
  #current: Promise<Session> | undefined;

  async write(request: OutboundRequest, send: Send): Promise<Reply> {
    const session = this.#open(request, send);
    const reply = await send(withSession(request, await session));
    // The gateway refused before the service saw the request, so one more try doubles nothing.
    if (reply.status !== 403 || !/^required$/i.test(String(reply.headers['x-csrf-token']))) return reply;
    this.#forget(session);
    return send(withSession(request, await this.#open(request, send)));
  }

  #open(request: OutboundRequest, send: Send): Promise<Session> {
    // A session that a visitor's credentials opened is that visitor's alone.
    if (request.target.forwardsVisitor) return fetchSession(request, send);
    if (this.#current !== undefined) return this.#current;
    const session = fetchSession(request, send);
    session.catch(() => this.#forget(session));
    this.#current = session;
    return session;
  }

  #forget(session: Promise<Session>): void {
    if (this.#current === session) this.#current = undefined;
  }
}

async function fetchSession({ target, headers }: OutboundRequest, send: Send): Promise<Session> {
  const credentials = Object.entries(headers).filter(
    ([name]) => !/^(content-|if-|accept$|idempotency-key$)/.test(name),
  );
  const reply = await send({
    target,
    method: 'get',
    url: baseUrl(target),
    headers: { ...Object.fromEntries(credentials), accept: '*/*', 'x-csrf-token': 'Fetch' },
  }).catch((error: unknown) => {
    throw error instanceof TransportError && error.maybeReceived ? noToken(error.details.reason ?? error.code) : error;
  });
  const token = reply.headers['x-csrf-token'];
  if (typeof token === 'string' && !/^required$/i.test(token))
    return { token, cookies: (reply.headers['set-cookie'] ?? []).map((cookie) => cookie.replace(/;.*/s, '')) };
  if (isSuccess(reply.status) || reply.status === 404) return { cookies: [] };
  throw noToken(`status ${reply.status}`);
}

function withSession(request: OutboundRequest, { token, cookies }: Session): OutboundRequest {
  if (token === undefined) return request;
  const nameOf = (pair: string): string => pair.replace(/=.*/s, '').trim();
  const kept = request.headers.cookie?.split(';').filter((pair) => !cookies.map(nameOf).includes(nameOf(pair))) ?? [];
  const cookie = [...kept.map((pair) => pair.trim()), ...cookies].join('; ');
  const headers: HeaderMap = { ...request.headers, 'x-csrf-token': token, ...(cookie && { cookie }) };
  return { ...request, headers };
}

function noToken(reason: string): SinkError {
  const message = 'No CSRF token for the target could be obtained.';
  return new TransportError('target_unreachable', message, `CSRF token request: ${reason}`, false);
}
