import ipaddr from 'ipaddr.js';
import { RateLimiterMemory } from 'rate-limiter-flexible';
import { SinkError } from '#shared/base/result/errors.ts';
import { memoised } from '#shared/base/text/memo.ts';
import { countRequest } from '#shared/io/store/rates.ts';
import type { Runtime } from '#shared/project/runtime.ts';

export type RateLimit = (address: string | undefined) => Promise<void>;

export function createRateLimit({ config, store }: Runtime): RateLimit | undefined {
  const { rate } = config.limits;
  if (rate === false) return undefined;
  const limiter = new RateLimiterMemory({ points: rate.count, duration: rate.perSeconds });
  const message = `Too many requests (limits.rate is ${rate.count} in ${rate.perSeconds} s).`;
  return async (address) => {
    const client = clientOf(address);
    // This process counts too: it can refuse a flood without the store, and goes on limiting while that is down.
    const own = await limiter.penalty(client);
    const local = { count: own.consumedPoints, remaining: own.msBeforeNext };
    const asksStore = store.isShared && local.count <= rate.count;
    const shared = asksStore
      ? await store.useBriefly((database) => countRequest(database, client, rate.perSeconds * 1000))
      : undefined;
    const { count, remaining } = shared ?? local;
    if (count > rate.count)
      throw new SinkError('rate_limited', message, { retryAfterSeconds: Math.max(1, Math.ceil(remaining / 1000)) });
  };
}

export function clientOf(address = ''): string {
  return subscriberOf(address);
}

// One subscriber holds a whole IPv6 /64 (RFC 6177). Some proxies append the client's port.
const subscriberOf = memoised((address): string => {
  const bare = address.replace(/^\[(.*)\](:\d+)?$|^([\d.]+):\d+$/, '$1$3');
  if (!ipaddr.isValid(bare)) return 'unknown';
  const parsed = ipaddr.process(bare);
  return parsed instanceof ipaddr.IPv6
    ? `${parsed.parts
        .slice(0, 4)
        .map((part) => part.toString(16))
        .join(':')}::/64`
    : parsed.toString();
});
