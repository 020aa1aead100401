import type { DeliveryStatus } from '#shared/base/result/result.ts';

const LONGEST_PAUSE = 30_000;

/** Asks, less and less often, until the delivery has settled. Undefined if it is gone, or no longer wanted. */
export async function followDelivery(
  url: URL,
  isWanted: () => boolean = () => true,
): Promise<DeliveryStatus | undefined> {
  for (let pause = 500; isWanted(); pause = Math.min(pause * 1.5, LONGEST_PAUSE)) {
    await new Promise((resolve) => setTimeout(resolve, pause));
    const response = await fetch(url, { headers: { Accept: 'application/json' } }).catch(() => undefined);
    if (response?.status === 404) break;
    const status: DeliveryStatus | undefined = response?.ok ? await response.json().catch(() => undefined) : undefined;
    if (status && status.state !== 'pending' && isWanted()) return status;
  }
  return undefined;
}
