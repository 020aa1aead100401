import http from 'node:http';
import https from 'node:https';
import { TLSSocket } from 'node:tls';
import { percentDecodeText } from '#shared/base/text/percent.ts';
import { basicAuthorization } from '../target/credentials.ts';
import type { Target } from '../target/target.ts';
import { guardedLookup } from './address-guard.ts';

/** Opens requests to one target. Every connection passes the address guard. */
export interface Connector {
  request(url: URL, options: Pick<https.RequestOptions, 'method' | 'headers'>, path?: string): http.ClientRequest;
  close(): void;
}

/** With `idle`, a connection is kept for that many milliseconds after its use. */
export async function createConnector(target: Target, idle?: number): Promise<Connector> {
  const { url, proxy } = target.settings;
  if (proxy === undefined) return through(directAgent(url, idle, target));
  if (url.protocol === 'https:' || target.wildcard) {
    const { GuardedTunnel } = await import('./tunnel.ts');
    return through(new GuardedTunnel(proxy, agentOptions(idle, false), target));
  }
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

export function onConnection(request: http.ClientRequest, listener: () => void): void {
  request.once('socket', (socket) => {
    if (socket.connecting) socket.once(socket instanceof TLSSocket ? 'secureConnect' : 'connect', listener);
    else listener();
  });
}
