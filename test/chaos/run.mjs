// Numbered submissions through replicas that are killed, to a target that misbehaves, on a store that crashes.
// Everything is on loopback, and the run ends by itself. `--short` is the size that CI runs.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { startFormsink, writeProject } from '../bench/servers.mjs';
import { freePort, startPostgres } from '../support/system.mjs';
import { FAULTS, startFaultyTarget } from './target.mjs';
import { judge } from './verdict.mjs';

const SHORT = process.argv.includes('--short');
const { total, kills, crashes, minutes } = SHORT
  ? { total: 800, kills: 4, crashes: 1, minutes: 5 }
  : { total: 10_000, kills: 24, crashes: 3, minutes: 20 };
const CLIENTS = 16;
const URLS_PER_TARGET = 40;
const TARGETS = {
  orders: { delivery: 'fallback' },
  ledger: { delivery: 'queued' },
  stock: { delivery: 'queued', idempotent: true },
};

async function run(store, replicaCount, postgres) {
  const deadline = Date.now() + minutes * 60_000;
  const target = await startFaultyTarget();
  const settings = (name, own) => [
    name,
    { url: `${target.url}/${name}/`, timeout: '1s', retry: Array(200).fill('200ms'), ...own },
  ];
  const folder = writeProject({
    'formsink.yaml': {
      profiles: 'p',
      templates: 't',
      secret: randomUUID(),
      store,
      limits: { rate: false },
      targets: Object.fromEntries(Object.entries(TARGETS).map((entry) => settings(...entry))),
    },
    'p/p.properties': 'p.ItemAttribute.text=.',
    't/order.xml': '<order/>',
  });
  const ports = await Promise.all(Array.from({ length: replicaCount }, freePort));
  const replicas = await Promise.all(ports.map((port) => startFormsink(folder, { port })));
  const submissions = [];
  const done = { kills: 0, crashes: 0, faults: 0 };
  const running = () => submissions.length < total && Date.now() < deadline;

  // Faults come by progress, so that a slow machine meets as many as a fast one.
  const spread = async (kind, count, act) => {
    while (done[kind] < count && Date.now() < deadline) {
      if (submissions.length >= ((done[kind] + 0.5) * total) / count) await act(done[kind]++);
      await sleep(10);
    }
  };
  const client = async () => {
    while (running()) {
      const submission = describe(submissions.length, target.url);
      submissions.push(submission);
      await submit(submission, ports, deadline);
    }
  };
  await Promise.all([
    ...Array.from({ length: CLIENTS }, client),
    spread('kills', kills, async (round) => {
      const index = round % replicaCount;
      await replicas[index].stop('SIGKILL');
      replicas[index] = await startFormsink(folder, { port: ports[index] });
    }),
    spread('crashes', postgres ? crashes : 0, () =>
      postgres
        .crash()
        .then(() => sleep(1000))
        .then(postgres.start),
    ),
    spread('faults', kills * 2, async (round) => {
      await target.setMode(FAULTS[round % FAULTS.length]);
      await sleep(400);
      await target.setMode('up');
    }),
  ]);

  const states = await settledStates(submissions, replicas[0].url, deadline);
  await Promise.all([...replicas.map((replica) => replica.stop()), target.setMode('down')]);
  const { figures, violations } = judge(submissions, states, target.applied);
  const passed =
    submissions.length === total &&
    figures.Acknowledged > total * 0.8 &&
    Object.values(violations).every((count) => count === 0);
  return {
    passed,
    rows: {
      SIGKILLs: done.kills,
      'Database crashes': done.crashes,
      'Target faults': done.faults,
      ...figures,
      ...violations,
    },
  };
}

function describe(number, targetUrl) {
  const name = Object.keys(TARGETS)[number % 3];
  const path = `/${name}/${number % URLS_PER_TARGET}`;
  // One in ten is a plain client, which has no key and therefore never sends twice.
  return {
    number,
    path,
    url: targetUrl + path,
    idempotent: TARGETS[name].idempotent,
    key: number % 10 === 0 ? undefined : randomUUID(),
  };
}

async function submit(submission, ports, deadline) {
  const body = new URLSearchParams({
    'ddc.method': 'post',
    'ddc.uri.target': submission.url,
    'ddc.uri.template': 'template:order.xml',
    'ddc.profile.in': 'p',
    'ddc.itemattribute.operation.a': 'action=set,itemAttributeName=text',
    'ddc.itemattribute.value.a': `${submission.number} ż&😀`,
    'ddc.idempotencykey': submission.key ?? '',
  });
  submission.sentAt = performance.now();
  for (let tries = 0; tries < 600 && Date.now() < deadline; tries += 1) {
    const url = `http://127.0.0.1:${ports[(submission.number + tries) % ports.length]}/ddc`;
    const result = await fetch(url, { method: 'POST', body, signal: AbortSignal.timeout(30_000) })
      .then((response) => response.json())
      .catch(() => undefined);
    Object.assign(submission, {
      acknowledged: result !== undefined && result.status !== 'error',
      deliveryId: result?.deliveryId,
      answeredAt: performance.now(),
    });
    if (submission.key === undefined || (result !== undefined && result.code !== 'overloaded')) return;
    await sleep(100);
  }
}

async function settledStates(submissions, url, deadline) {
  const states = new Map();
  for (const { deliveryId } of submissions.filter((each) => each.deliveryId)) {
    for (;;) {
      const { state, code } = await (await fetch(`${url}/deliveries/${deliveryId}`)).json();
      states.set(deliveryId, state);
      if ((state !== 'pending' && code !== 'overloaded') || Date.now() > deadline) break;
      await sleep(200);
    }
  }
  return states;
}

const postgres = await startPostgres();
const shared = await run(await postgres.createDatabase(), 2, postgres).finally(postgres.stop);
const single = await run('sqlite:store.db', 1);
console.log('| | Two replicas, PostgreSQL | One, SQLite |\n|---|--:|--:|');
for (const name of Object.keys(shared.rows))
  console.log(`| ${name} | ${[shared, single].map(({ rows }) => rows[name].toLocaleString('en')).join(' | ')} |`);
process.exit(shared.passed && single.passed ? 0 : 1);
