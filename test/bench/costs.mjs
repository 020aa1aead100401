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

// Writes to one URL go in order, so it measures both one line and many.
async function queue() {
  const postgres = await startPostgres();
  const count = 2000;
  const rows = [];
  try {
    for (const [name, newStore] of [
      ['SQLite', () => 'sqlite:store.db'],
      ['PostgreSQL', postgres.createDatabase],
    ]) {
      const rates = [];
      for (const lines of [1, 32]) {
        const changes = {
          target: { delivery: 'queued' },
          config: { store: await newStore(), secret: 'a secret for the benchmark' },
        };
        const filling = await startSink(target, { changes, args: ['--no-courier'] });
        const vary = (connection) => ({ 'ddc.uri.target': `${target.url}?line=${connection % lines}` });
        const { rate } = await load(filling, { ...target.ddc, vary, expected: 'queued', count });
        await filling.stop();
        const before = await target.accepted();
        const courier = await filling.again([]);
        const [started, head] = [performance.now(), await target.accepted()];
        while ((await target.accepted()) < before + count && performance.now() - started < 120_000) await sleep(50);
        rates.push({ rate, delivered: (((await target.accepted()) - head) * 1000) / (performance.now() - started) });
        await courier.stop();
      }
      rows.push([name, ...['rate', 'delivered'].flatMap((key) => rates.map((each) => whole(each[key])))]);
    }
  } finally {
    await postgres.stop();
  }
  printTable(['Store', 'Queued/s, one URL', '32 URLs', 'Delivered/s, one URL', '32 URLs'], rows);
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
