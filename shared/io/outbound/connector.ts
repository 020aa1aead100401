import http from 'node:http';
import https from 'node:https';
import type { Socket } from 'node:net';
import { TLSSocket } from 'node:tls';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { percentDecodeText } from '#shared/base/text/percent.ts';
import { basicAuthorization } from '../target/credentials.ts';
import type { Target } from '../target/target.ts';
import { checkedAddresses, guardedLookup } from './address-guard.ts';

type ConnectOptions = Parameters<HttpsProxyAgent<string>['connect']>[1];

/** Opens requests to one target. Every connection passes the address guard. */
export interface Connector {
  request(url: URL, options: Pick<https.RequestOptions, 'method' | 'headers'>, path?: string): http.ClientRequest;
  close(): void;
}

/** With `idle`, a connection is kept for that many milliseconds after its use. */
export function createConnector(target: Target, idle?: number): Connector {
  const { url, proxy } = target.settings;
  if (proxy === undefined) return through(directAgent(url, idle, target));
  if (url.protocol === 'https:' || target.wildcard) return through(new GuardedTunnel(proxy, idle, target));
  // Proxies commonly refuse to tunnel to port 80, so plain HTTP goes in absolute form (RFC 9112, 3.2.2).
  const { request, close } = through(directAgent(proxy, idle, { wildcard: false }));
  const login = proxy.username && {
    'proxy-authorization': basicAuthorization(percentDecodeText(proxy.username), percentDecodeText(proxy.password)),
  };
  return {
    request: ({ origin, host, pathname, search }, { method, headers }) =>
      request(proxy, { method, headers: Object.assign({ host }, headers, login) }, origin + pathname + search),
    close,
  };
}

function through(agent: http.Agent): Connector {
  return {
    request: ({ protocol, hostname, port, pathname, search }, { method, headers }, path = pathname + search) =>
      (protocol === 'https:' ? https : http).request({
        protocol,
        hostname: hostname.replace(/^\[|\]$/g, ''),
        port,
        path,
        method,
        headers,
        agent,
      }),
    close: () => agent.destroy(),
  };
}

function directAgent(
  url: URL,
  idle: number | undefined,
  { wildcard, secureContext }: Pick<Target, 'wildcard' | 'secureContext'>,
): http.Agent {
  const options = agentOptions(idle, wildcard);
  return url.protocol === 'https:' ? new https.Agent({ ...options, secureContext }) : new http.Agent(options);
}

function agentOptions(idle: number | undefined, wildcard: boolean): http.AgentOptions {
  return { keepAlive: idle !== undefined, timeout: idle, lookup: guardedLookup(wildcard) };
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

export function onConnection(request: http.ClientRequest, listener: () => void): void {
  request.once('socket', (socket) => {
    if (socket.connecting) socket.once(socket instanceof TLSSocket ? 'secureConnect' : 'connect', listener);
    else listener();
  });
}
