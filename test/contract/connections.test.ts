import dns from 'node:dns/promises';
import { syncBuiltinESMExports } from 'node:module';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { expectError, startShop } from '../support/sink.ts';

// Every name leads to this test's own target.
beforeAll(() => {
  const lookup = vi.spyOn(dns, 'lookup').mockResolvedValue([{ address: '127.0.0.1', family: 4 }]);
  syncBuiltinESMExports();
  return () => {
    lookup.mockRestore();
    syncBuiltinESMExports();
  };
});

describe.each([undefined, '1m'])('a write with keepAlive %s', (keepAlive) => {
  const start = async (host) => {
    const shop = await startShop({ target: ({ url }) => ({ url: url.replace('127.0.0.1', host), keepAlive }) });
    const url = new URL(shop.target.url.replace('127.0.0.1', 'api.shop.test'));
    return { ...shop, url, write: () => shop.post({ 'ddc.uri.target': url.href }) };
  };

  test("goes to the address that the guard has checked, under the target's own name", async () => {
    const { write, target, url } = await start('api.shop.test');
    expect([(await write()).status, target.last.headers.host]).toEqual([200, url.host]);
  });

  test("is not made where a wildcard's name leads to an address that is not public", async () => {
    const { write, target } = await start('*.shop.test');
    expectError(await write(), 403, 'target_not_allowed', /address that is not allowed/);
    expect(target.requests).toEqual([]);
  });
});
