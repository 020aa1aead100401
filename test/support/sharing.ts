import net from 'node:net';
import { expect } from 'vitest';
import { apiProject } from './api.ts';
import { writeFolder } from './project.ts';
import { startSink } from './sink.ts';
import { listenOn } from './target.ts';

/** Writes after which a target has been asked for a 100 once. */
export const WARM_UP = 21;

/** A sink whose form posts a note to `url`. `post` gives the result, and `many` expects successes, and gives their notes. */
export async function startWriter(url, { method = 'post', ...target } = {}) {
  const form = { method, fields: { note: {} }, body: { text: '${note}' } };
  const sink = await startSink(writeFolder(apiProject(url, form, { target, config: { limits: { rate: false } } })));
  let count = 0;
  const post = async (note = `note ${count++}`) => ({
    note,
    ...(await sink.post({ note }, { path: '/forms/f' })).json,
  });
  const many = async (each, visitors = 1, between = () => {}) => {
    const visit = async () => {
      const notes = [];
      while (notes.length < each) {
        const result = await post();
        expect(result).toMatchObject({ status: 'success' });
        notes.push(result.note);
        await between();
      }
      return notes;
    };
    return (await Promise.all(Array.from({ length: visitors }, visit))).flat().sort();
  };
  return { post, many };
}

/**
 * A relay that counts connections, and heads that ask for a 100. With `dropsEvery`, it resets a connection just as one in
 * so many such heads comes in, which is what a server does that has closed it as idle a moment before.
 */
export async function startRelay(url, { dropsEvery = 0 } = {}) {
  const relay = { connections: 0, asked: 0, dropped: 0 };
  const server = net.createServer({ noDelay: true }, (near) => {
    const far = net.connect({ host: '127.0.0.1', port: Number(new URL(url).port), noDelay: true });
    let isReused = false;
    relay.connections += 1;
    near.on('error', () => {}).on('close', () => far.destroy());
    far.on('error', () => near.resetAndDestroy()).pipe(near);
    near.on('data', (bytes) => {
      const asks = /^expect: 100-continue/im.test(bytes.toString('latin1'));
      relay.asked += Number(asks);
      if (!(isReused && asks && relay.asked % dropsEvery === 0)) return void far.write(bytes);
      relay.dropped += 1;
      near.resetAndDestroy();
    });
    far.on('data', () => {
      isReused = true;
    });
  });
  return Object.assign(relay, { url: `http://127.0.0.1:${await listenOn(server)}` });
}
