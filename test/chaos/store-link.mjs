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
  // A payload is read again to settle or recover its delivery, and no write follows that.
  const read = new Set();
  const firstReadsIn = (bytes) => {
    const ids = (bytes.includes(PAYLOAD_READ) && bytes.toString('latin1').match(/[0-9a-f]{32}/g)) || [];
    const first = ids.filter((id) => !read.has(id));
    for (const id of ids) read.add(id);
    return first.length > 0 ? ids : [];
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
      const ids = firstReadsIn(bytes);
      if (ids.length > 0 && link.held < wanted) {
        link.held += 1;
        quietAt = Date.now() + holdTime + 1000;
        near.pause();
        for (const id of ids) link.onHold(id);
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
    /** Holds the next `count` reads of a payload, and tells `onHold` the id of each one's delivery. */
    hold(count, milliseconds, onHold) {
      wanted += count;
      holdTime = milliseconds;
      link.onHold = onHold;
    },
  });
}
