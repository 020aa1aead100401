import { once } from 'node:events';
import { createServer, type RequestListener, type ServerOptions } from 'node:http';
import { isIPv6 } from 'node:net';
import { systemCode } from '#shared/base/result/errors.ts';

export interface Address {
  readonly host: string;
  readonly port: number;
}

export interface Listener {
  readonly url: string;
  /** Stops accepting, and gives the requests in progress that many milliseconds to finish. */
  close(grace?: number): Promise<void>;
}

export class ListenError extends Error {}

const TIMEOUTS = {
  headersTimeout: 20_000,
  connectionsCheckingInterval: 5000,
  // The form reader drops slow uploads. This only backs it up.
  requestTimeout: 1_800_000,
  // Longer than the usual 60 s of a load balancer, which must be the one to close an idle connection.
  keepAliveTimeout: 75_000,
};

export async function listen(
  handler: RequestListener,
  { host, port }: Address,
  classes: Pick<ServerOptions, 'IncomingMessage' | 'ServerResponse'> = {},
): Promise<Listener> {
  const server = createServer({ ...TIMEOUTS, ...classes }, handler);
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const code = systemCode(error);
    throw new ListenError(
      code === 'EADDRINUSE' ? `Port ${port} is in use. Choose another.` : `Cannot listen on ${host}:${port} (${code}).`,
    );
  }
  const address = server.address();
  return {
    url: `http://${isIPv6(host) ? `[${host}]` : host}:${typeof address === 'object' ? address?.port : port}`,
    async close(grace = 0): Promise<void> {
      const closed = once(server.close(), 'close');
      // A connection whose request ends after close() would otherwise stay open, idle, until the grace is over.
      const sweep = setInterval(() => server.closeIdleConnections(), 100);
      const cutOff = setTimeout(() => server.closeAllConnections(), grace);
      await closed;
      clearInterval(sweep);
      clearTimeout(cutOff);
    },
  };
}
