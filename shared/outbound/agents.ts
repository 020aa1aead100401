import http from 'node:http';
import https from 'node:https';
import type { LookupFunction, Socket } from 'node:net';
import { HttpProxyAgent } from 'http-proxy-agent';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { checkedAddresses } from './address-guard.ts';
import type { Target } from './target.ts';

const IDLE_MILLISECONDS = 4000;

type ConnectOptions = Parameters<HttpsProxyAgent<string>['connect']>[1];

export interface Agents {
  readonly http?: http.Agent;
  readonly https?: https.Agent;
}

/** An agent for the target's scheme, whose every connection passes the address guard. */
export function createAgents(target: Target, keepAlive: boolean): Agents {
  const { url, proxy } = target.settings;
  const secure = url.protocol === 'https:';
  if (proxy !== undefined) {
    if (secure) return { https: new GuardedTunnel(proxy, target) };
    return {
      http: target.wildcard
        ? new GuardedTunnel(proxy, target)
        : new HttpProxyAgent(proxy, { lookup: guardedLookup(false) }),
    };
  }
  const options = {
    keepAlive,
    timeout: keepAlive ? IDLE_MILLISECONDS : undefined,
    lookup: guardedLookup(target.wildcard),
  };
  return secure
    ? { https: new https.Agent({ ...options, secureContext: target.secureContext }) }
    : { http: new http.Agent(options) };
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

  constructor(proxy: URL, target: Target) {
    super(proxy, { lookup: guardedLookup(false) });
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
