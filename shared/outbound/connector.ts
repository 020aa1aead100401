import http from 'node:http';
import https from 'node:https';
import { connect, type LookupFunction, type Socket, type TcpNetConnectOpts } from 'node:net';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { percentDecodeText } from '../text/percent.ts';
import { checkedAddresses } from './address-guard.ts';
import { basicAuthorization } from './credentials.ts';
import type { Target } from './target.ts';

type ConnectOptions = Parameters<HttpsProxyAgent<string>['connect']>[1];

/** Opens requests to one target. Every connection passes the address guard. */
export interface Connector {
  request(url: URL, options: Pick<https.RequestOptions, 'method' | 'headers'>, path?: string): http.ClientRequest;
  close(): void;
}

/** With `idle`, a connection is kept for that many milliseconds after its use. */
export function createConnector(target: Target, idle?: number): Connector {
  const { url, proxy } = target.settings;
  if (proxy === undefined) return direct(url, idle, target);
  if (url.protocol === 'https:' || target.wildcard) return throughAgent(new GuardedTunnel(proxy, idle, target));
  // Proxies commonly refuse to tunnel to port 80, so plain HTTP goes in absolute form (RFC 9112, 3.2.2).
  const { request, close } = direct(proxy, idle, { wildcard: false });
  const login = proxy.username && {
    'proxy-authorization': basicAuthorization(percentDecodeText(proxy.username), percentDecodeText(proxy.password)),
  };
  return {
    request: ({ origin, host, pathname, search }, { method, headers }) =>
      request(proxy, { method, headers: Object.assign({ host }, headers, login) }, origin + pathname + search),
    close,
  };
}

function direct(
  url: URL,
  idle: number | undefined,
  { wildcard, secureContext }: Pick<Target, 'wildcard' | 'secureContext'>,
): Connector {
  const options = agentOptions(idle, wildcard);
  // Even where no connection is kept, TLS needs an agent to resume its sessions.
  if (url.protocol === 'https:') return throughAgent(new https.Agent({ ...options, secureContext }));
  return idle === undefined ? withoutAgent(guardedLookup(wildcard)) : throughAgent(new http.Agent(options));
}

function throughAgent(agent: http.Agent): Connector {
  return { request: requester({ agent }), close: () => agent.destroy() };
}

// An agent's bookkeeping for a connection that is used once would add 5% to a post.
function withoutAgent(lookup: LookupFunction): Connector {
  const open = new Set<Socket>();
  const createConnection = ({ host, port }: http.ClientRequestArgs): Socket => {
    // Node 20 copies the options and adds to them, which for an ordinary object makes new hidden classes each time.
    const options: TcpNetConnectOpts = Object.assign(Object.create(null), { host, port, lookup, noDelay: true });
    const socket: Socket = connect(options).on('close', () => open.delete(socket));
    open.add(socket);

    return socket;
  };
  return {
    request: requester({ createConnection }),
    close(): void {
      for (const socket of open) socket.destroy();
    },
  };
}

function requester({ agent, createConnection }: http.RequestOptions): Connector['request'] {
  return ({ protocol, hostname, port, pathname, search }, { method, headers }, path = pathname + search) =>
    (protocol === 'https:' ? https : http).request({
      protocol,
      hostname: hostname.replace(/^\[|\]$/g, ''),
      port,
      defaultPort: protocol === 'https:' ? 443 : 80,
      path,
      method,
      headers,
      agent,
      createConnection,
    });
}

function agentOptions(idle: number | undefined, wildcard: boolean): http.AgentOptions {
  return { keepAlive: idle !== undefined, timeout: idle, lookup: guardedLookup(wildcard) };
}

// Node does not call this for a literal address, which is how one that is written literally stays allowed.
function guardedLookup(wildcard: boolean): LookupFunction {
  return (hostname, { all }, callback) => {
    checkedAddresses(hostname, wildcard).then(
      (addresses) => (all ? callback(null, addresses) : callback(null, addresses[0].address, addresses[0].family)),
      (error: NodeJS.ErrnoException) => callback(error, ''),
    );
  };
}

/** Leaves an exact name for the proxy to resolve, but resolves a wildcard's here and tunnels to the checked address. */
class GuardedTunnel extends HttpsProxyAgent<string> {
  readonly #target: Target;

  constructor(proxy: URL, idle: number | undefined, target: Target) {
    super(proxy, agentOptions(idle, false));
    this.#target = target;
  }

  override async connect(request: http.ClientRequest, options: ConnectOptions): Promise<Socket> {
    const { wildcard, secureContext } = this.#target;
    const name = options.host ?? '';
    const address = wildcard ? { host: (await checkedAddresses(name, true))[0].address, servername: name } : {};
    let status = 0;
    request.once('proxyConnect', ({ statusCode }: { statusCode: number }) => {
      status = statusCode;
    });
    const socket = await super.connect(request, { ...options, ...address, ...{ secureContext } });
    if (status === 200) return socket;
    // The base class would pass the proxy's refusal off as the target's reply.
    socket.destroy();
    throw Object.assign(new Error('The proxy refused the tunnel.'), { code: `PROXY_${status}` });
  }
}
