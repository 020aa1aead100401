import { overloaded, SinkError } from '#shared/base/result/errors.ts';
import { AdapterChain } from '../adapters/chain.ts';
import { CsrfSessions } from '../odata/csrf.ts';
import { fixedHeaders, forwardedHeaders, withBodySecrets } from '../target/credentials.ts';
import { covers, findTarget } from '../target/match.ts';
import {
  type HeaderMap,
  mergeHeaders,
  type OutboundRequest,
  type Reply,
  type Sender,
  type VisitorCredentials,
} from '../target/request.ts';
import type { Target } from '../target/target.ts';
import { Connections } from './connections.ts';
import { TokenSource } from './oauth2.ts';
import { QueryKey } from './query-key.ts';
import { withUsernameToken } from './ws-security.ts';

const MOST_REDIRECTS = 5;

/** What is kept for one target between calls. */
interface Channel {
  readonly connections: Connections;
  readonly headers: HeaderMap;
  readonly queryKey?: QueryKey;
  readonly tokens?: TokenSource;
  readonly csrf?: CsrfSessions;
  readonly adapters?: AdapterChain;
  calls: number;
}

/** The one way out of the process. The allow-list, credentials and limits apply here, whoever calls. */
export class Outbound implements Sender {
  readonly #targets: readonly Target[];
  readonly #responseLimit: number;
  readonly #channels = new Map<Target, Channel>();

  constructor(targets: Iterable<Target>, responseLimit: number) {
    this.#targets = [...targets];
    this.#responseLimit = responseLimit;
  }

  async send(request: OutboundRequest, visitor: VisitorCredentials): Promise<Reply> {
    const { target, url, method } = request;
    if (!covers(target, url) || !target.settings.methods.includes(method)) {
      throw new SinkError('target_not_allowed', 'The URL or method is outside its target.');
    }
    const channel = this.#channel(target);
    if (channel.calls >= target.settings.concurrency) throw overloaded('The target is busy.', 'target concurrency');
    channel.calls += 1;
    try {
      const { adapters, csrf, tokens } = channel;
      const { auth } = target.settings;
      const filled = withBodySecrets(request);
      const plain =
        auth?.type === 'wsse' && filled.body ? { ...filled, body: withUsernameToken(filled.body, auth) } : filled;
      const encoded = adapters ? await adapters.encode(plain) : plain;
      const headers = mergeHeaders(encoded.headers, channel.headers, forwardedHeaders(target.settings, visitor));
      const send = (each: OutboundRequest): Promise<Reply> => {
        const counted = Object.assign({ memory: visitor.memory }, each);
        return tokens ? this.#sendWithToken(counted, channel, tokens) : this.#sendFollowingRedirects(counted, channel);
      };
      const reply = await (csrf && method !== 'get'
        ? csrf.write({ ...encoded, headers }, send)
        : send({ ...encoded, headers }));
      return adapters ? await adapters.decode(reply) : reply;
    } finally {
      channel.calls -= 1;
    }
  }

  async close(): Promise<void> {
    for (const { connections, adapters } of this.#channels.values()) {
      connections.close();
      await adapters?.close();
    }
  }

  #channel(target: Target): Channel {
    const known = this.#channels.get(target);
    if (known !== undefined) return known;
    const { auth } = target.settings;
    const channel: Channel = {
      connections: new Connections(target, this.#responseLimit),
      headers: fixedHeaders(target.settings),
      queryKey: auth?.type === 'apiKey' && auth.query ? new QueryKey(auth.query, auth.key) : undefined,
      tokens: auth?.type === 'oauth2' ? new TokenSource(target, auth, (request) => this.send(request, {})) : undefined,
      csrf: target.settings.odata ? new CsrfSessions(target.settings.odata) : undefined,
      adapters: target.adapters.length > 0 ? new AdapterChain(target) : undefined,
      calls: 0,
    };
    this.#channels.set(target, channel);
    return channel;
  }

  // A 401 says that the request was not applied (RFC 9110, 15.5.2), so one more try with a new token doubles nothing.
  async #sendWithToken(request: OutboundRequest, channel: Channel, tokens: TokenSource, renew = true): Promise<Reply> {
    const authorization = await tokens.authorization();
    const reply = await this.#sendFollowingRedirects(
      { ...request, headers: mergeHeaders(request.headers, { authorization }) },
      channel,
    );
    if (reply.status !== 401 || !renew) return reply;
    tokens.forget(authorization);
    return this.#sendWithToken(request, channel, tokens, false);
  }

  async #sendFollowingRedirects(request: OutboundRequest, channel: Channel): Promise<Reply> {
    const deadline = performance.now() + request.target.settings.timeout;
    let reply = await this.#transmit(request, channel, deadline);
    for (let hops = 0; hops < MOST_REDIRECTS; hops += 1) {
      const url = this.#redirectOf(request, reply);
      if (url === undefined) break;
      reply = await this.#transmit({ ...request, url }, channel, deadline);
    }
    return reply;
  }

  #redirectOf({ target, method }: OutboundRequest, { status, headers: { location }, url }: Reply): URL | undefined {
    const followed = status === 307 || status === 308 || (method === 'get' && status >= 301 && status <= 303);
    const next =
      followed && location !== undefined ? URL.parse(Buffer.from(location, 'latin1').toString(), url.href) : null;
    return next && findTarget([target, ...this.#targets], next, method) === target ? next : undefined;
  }

  #transmit(request: OutboundRequest, channel: Channel, deadline: number): Promise<Reply> {
    const { queryKey, connections } = channel;
    if (queryKey === undefined) return connections.exchange(request, deadline);
    return connections
      .exchange({ ...request, url: queryKey.addTo(request.url) }, deadline)
      .then((reply) => queryKey.removeFrom(reply, request.url));
  }
}
