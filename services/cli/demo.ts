import { startDemo } from '../demo/demo.ts';
import type { Address } from '../listen.ts';
import { onShutdown } from './shutdown.ts';

export async function demo(address: Address): Promise<void> {
  const running = await startDemo(address);
  onShutdown(() => running.close());
  const { service, ticketsUrl, blogUrl, mailboxUrl, adminToken } = running;
  console.log(
    [
      `The demo is at ${service.url}/ and its blog's API at ${blogUrl}.`,
      `Its help desk's API is at ${ticketsUrl}`,
      `Its contact form's mail and inbox are at ${mailboxUrl}`,
      `The console is at ${service.adminUrl}/ with the token ${adminToken}`,
      'Ctrl+C stops it.',
    ].join('\n'),
  );
}
