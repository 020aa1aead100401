import { startDemo } from '../demo/demo.ts';
import type { Address } from '../listen.ts';
import { onShutdown } from './shutdown.ts';

export async function demo(address: Address): Promise<void> {
  const running = await startDemo(address);
  onShutdown(() => running.close());
  console.log(`The demo is at ${running.url}/ and its blog's API at ${running.blogUrl}. Ctrl+C stops it.`);
}
