import { once } from 'node:events';
import net from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

const PAYLOAD_READ = 'as "sealed" from "formsink_payloads"';

/** A relay to PostgreSQL. It can hold a courier up at the worst moment: with a lease taken, and nothing sent yet. */
export async function startStoreLink(storeUrl) {
  const url = new URL(storeUrl);
  const port = Number(url.port);
  const link = { held: 0 };
  let wanted = 0;
  let holdTime = 0;
  let quietAt = 0;
  // A payload is read again to settle or recover its delivery, and no write follows that. One statement may do both.
  const read = new Set();
  const readsIn = (bytes) => {
    const ids = (bytes.includes(PAYLOAD_READ) && bytes.toString('latin1').match(/[0-9a-f]{32}/g)) || [];
    const reads = ids.map((id) => ({ id, isFirst: !read.has(id) }));
    for (const id of ids) read.add(id);
    return reads;
  };
  const server = net.createServer({ noDelay: true }, (near) => {
    const far = net.connect({ host: '127.0.0.1', port, noDelay: true });
    for (const [one, other] of [
      [near, far],
      [far, near],
    ])
      one.on('error', () => undefined).on('close', () => other.end());
    far.pipe(near);
    near.on('data', async (bytes) => {
      const reads = readsIn(bytes);
      if (reads.some(({ isFirst }) => isFirst) && link.held < wanted) {
        link.held += 1;
        quietAt = Date.now() + holdTime + 1000;
        near.pause();
        for (const each of reads) link.onHold(each);
        await sleep(holdTime);
        near.resume();
      }
      far.write(bytes);
    });
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  url.port = server.address().port;
  return Object.assign(link, {
    url: url.href,
    released: () => sleep(Math.max(0, quietAt - Date.now())),
    /** Holds the next `count` statements with a payload's first read, and tells `onHold` of each read in them. */
    hold(count, milliseconds, onHold) {
      wanted += count;
      holdTime = milliseconds;
      link.onHold = onHold;
    },
  });
}
