import { LRUCache } from 'lru-cache';
import type { SinkError } from '#shared/base/result/errors.ts';
import { baseUrl } from '../target/match.ts';
import { type HeaderMap, isSuccess, type OutboundRequest, type Reply, TransportError } from '../target/request.ts';
import { logonOf, withLogonOf } from './sap-logon.ts';

type Send = (request: OutboundRequest) => Promise<Reply>;

// A visitor's value may choose the client.
const MOST_SESSIONS = 100;

/** The token and the session cookies that it is valid with. Both are absent where the service asks for none. */
interface Session {
  readonly token?: string;
  readonly cookies: readonly string[];
  /** The service's answer, if it refused the credentials. */
  readonly refusal?: Reply;
}

/** SAP's handshake against CSRF, which every write to a v2 service goes through, and to a v4 service once it has asked. */
export class CsrfSessions {
  readonly #byLogon = new LRUCache<string, Promise<Session>>({ max: MOST_SESSIONS });
  #isWanted: boolean;

  constructor(version: 2 | 4) {
    // Most v4 services are not SAP's, and some let a client that may write read nothing, not even their root.
    this.#isWanted = version === 2;
  }

  async write(request: OutboundRequest, send: Send, renew: boolean = true): Promise<Reply> {
    if (!this.#isWanted) {
      const reply = await send(request);
      if (!asksForToken(reply)) return reply;
      this.#isWanted = true;
      return this.write(request, send, false);
    }
    const opening = this.#open(request, send);
    const session = await opening;
    // It stands as the write's own answer, which is final: a few more failed logons would lock an SAP user.
    if (session.refusal) {
      this.#forget(request, opening);
      return session.refusal;
    }
    const reply = await send(withSession(request, session));
    const expired = asksForToken(reply);
    if (expired || reply.status === 401) this.#forget(request, opening);
    // The gateway refused before the service saw the request, so one more try doubles nothing.
    return expired && renew ? this.write(request, send, false) : reply;
  }

  #open(request: OutboundRequest, send: Send): Promise<Session> {
    // A session that a visitor's credentials opened is that visitor's alone.
    if (request.target.forwardsVisitor) return fetchSession(request, send);
    const logon = logonOf(request);
    const known = this.#byLogon.get(logon);
    if (known !== undefined) return known;
    const session = fetchSession(request, send);
    session.catch(() => this.#forget(request, session));
    this.#byLogon.set(logon, session);
    return session;
  }

  #forget(request: OutboundRequest, session: Promise<Session>): void {
    const logon = logonOf(request);
    if (this.#byLogon.peek(logon) === session) this.#byLogon.delete(logon);
  }
}

function asksForToken({ status, headers }: Reply): boolean {
  return status === 403 && /^required$/i.test(String(headers['x-csrf-token']));
}

async function fetchSession({ target, url, headers }: OutboundRequest, send: Send): Promise<Session> {
  const credentials = Object.entries(headers).filter(
    ([name]) => !/^(content-|if-|accept$|idempotency-key$)/.test(name),
  );
  const reply = await send({
    target,
    method: 'get',
    url: withLogonOf(url, baseUrl(target)),
    headers: { ...Object.fromEntries(credentials), accept: '*/*', 'x-csrf-token': 'Fetch' },
  }).catch((error: unknown) => {
    throw error instanceof TransportError && error.maybeReceived ? noToken(error.details.reason ?? error.code) : error;
  });
  if (reply.status === 401) return { cookies: [], refusal: reply };
  const token = reply.headers['x-csrf-token'];
  if (typeof token === 'string' && !/^required$/i.test(token))
    return { token, cookies: (reply.headers['set-cookie'] ?? []).map((cookie) => cookie.replace(/;.*/s, '')) };
  if (isSuccess(reply.status) || reply.status === 404) return { cookies: [] };
  if (reply.status === 403) return { cookies: [], refusal: reply };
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
