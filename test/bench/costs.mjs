// npm run bench:costs [-- memory queue tracing workers]: what the long run and each option cost. Linux, two cores.
import { setTimeout as sleep } from 'node:timers/promises';
import { startPostgres } from '../support/system.mjs';
import { load } from './load.mjs';
import { median, megabytes } from './servers.mjs';
import { printTable, startSink, startTarget, whole } from './setup.mjs';

const target = await startTarget();
const PARTS = { memory, queue, tracing, workers };
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) await PARTS[name]();
process.exit();

async function memory() {
  const server = await startSink(target);
  const sizes = [];
  for (let part = 0; part < 5; part += 1) {
    await load(server, { ...target.ddc, count: 40_000 });
    sizes.push(`${whole(megabytes(server.pid, 'VmRSS'))} MB`);
  }
  printTable(['After posts', ...sizes.map((_, part) => whole(40_000 * (part + 1)))], [['Resident', ...sizes]]);
  await server.stop();
}

// Writes to one URL go out one at a time, unless the target says that their order does not matter.
async function queue() {
  const postgres = await startPostgres();
  const rows = [];
  try {
    for (const [name, newStore] of [
      ['SQLite', () => 'sqlite:store.db'],
      ['PostgreSQL', postgres.createDatabase],
    ]) {
      const rates = [];
      for (const ordered of [false, true]) {
        const config = { store: await newStore(), secret: 'a secret for the benchmark' };
        rates.push(await fillAndDrain({ target: { delivery: 'queued', ordered }, config }, ordered ? 2000 : 20_000));
      }
      rows.push([name, ...['queued', 'delivered'].flatMap((key) => rates.map((each) => whole(each[key])))]);
    }
  } finally {
    await postgres.stop();
  }
  printTable(['Store', 'Queued/s, unordered', 'Ordered', 'Delivered/s, unordered', 'Ordered'], rows);
}

/** Each rate is of the second half, when the code is warm. */
async function fillAndDrain(changes, toDeliver) {
  const filling = await startSink(target, { changes, args: ['--no-courier'] });
  const job = { ...target.body, expected: 'queued', count: 12_000 };
  await load(filling, job);
  const { rate } = await load(filling, job);
  await filling.stop();
  const before = await target.accepted();
  const courier = await filling.again([]);
  const reach = async (count) => {
    const deadline = performance.now() + 120_000;
    while ((await target.accepted()) < before + count && performance.now() < deadline) await sleep(50);
    return [await target.accepted(), performance.now()];
  };
  const [[head, started], [tail, ended]] = [await reach(toDeliver / 2), await reach(toDeliver)];
  await courier.stop();
  return { queued: rate, delivered: ((tail - head) * 1000) / (ended - started) };
}

async function tracing() {
  const exporting = (more) => ({ env: { ...process.env, OTEL_EXPORTER_OTLP_ENDPOINT: target.origin, ...more } });
  await compare('Tracing', {
    Off: {},
    '1% of posts': exporting({ OTEL_TRACES_SAMPLER: 'traceidratio', OTEL_TRACES_SAMPLER_ARG: '0.01' }),
    'Every post': exporting(),
  });
}

// On two cores the second worker shares its core with the load and the target.
async function workers() {
  const prefix = ['taskset', '--cpu-list', '0,1'];
  await compare('On both cores', { 'One process': { prefix }, '--workers 2': { prefix, args: ['--workers', '2'] } });
}

async function compare(title, variants) {
  const entrants = [];
  for (const [name, options] of Object.entries(variants)) {
    const server = await startSink(target, options);
    await load(server, { ...target.ddc, count: 12_000 });
    entrants.push({ name, server, rates: [] });
  }
  for (let round = 0; round < 3; round += 1) {
    for (const { server, rates } of entrants) {
      // One that has been idle has lost its optimised code.
      await load(server, { ...target.ddc, seconds: 5 });
      rates.push((await load(server, { ...target.ddc, seconds: 4 })).rate);
    }
  }
  const first = median(entrants[0].rates);
  printTable(
    [title, 'Posts/s', 'Ratio'],
    entrants.map(({ name, rates }) => [name, whole(median(rates)), (median(rates) / first).toFixed(2)]),
  );
  for (const { server } of entrants) await server.stop();
}
