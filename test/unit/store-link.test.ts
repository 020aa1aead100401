import { once } from 'node:events';
import net from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { startStoreLink } from '../chaos/store-link.mjs';

test('the fault run tells a read for sending from a second read that shares its statement', async () => {
  const store = net.createServer((socket) => socket.pipe(socket));
  await once(store.listen(0, '127.0.0.1'), 'listening');
  const link = await startStoreLink(`postgres://127.0.0.1:${store.address().port}/`);
  const client = net.connect(Number(new URL(link.url).port), '127.0.0.1');
  onTestFinished(() => {
    client.destroy();
    store.close();
  });
  const read = (...ids) => {
    client.write(`as "sealed" from "formsink_payloads" ${ids.join(' ')}`);
    return once(client, 'data');
  };
  const [sent, fresh] = ['a'.repeat(32), 'b'.repeat(32)];
  const held = [];
  await read(sent);
  link.hold(1, 0, (each) => held.push(each));
  await read(sent);
  await read(sent, fresh);
  expect(held).toEqual([
    { id: sent, isFirst: false },
    { id: fresh, isFirst: true },
  ]);
});
