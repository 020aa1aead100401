import type { AgentOptions, ClientRequest } from 'node:http';
import type { Socket } from 'node:net';
import { HttpsProxyAgent } from 'https-proxy-agent';
import type { Target } from '../target/target.ts';
import { checkedAddresses } from './address-guard.ts';

type ConnectOptions = Parameters<HttpsProxyAgent<string>['connect']>[1];

/** Leaves an exact name for the proxy to resolve, but resolves a wildcard's here and tunnels to the checked address. */
export class GuardedTunnel extends HttpsProxyAgent<string> {
  readonly #target: Target;

  constructor(proxy: URL, options: AgentOptions, target: Target) {
    super(proxy, options);
    this.#target = target;
  }

  override async connect(request: ClientRequest, options: ConnectOptions): Promise<Socket> {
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
