// npm run bench: one job on several servers, side by side. Linux, two cores.
// Options: --rounds 5 --seconds 3 --connections 32 --node-options=<for formsink alone> --chart <file>
// --only <pattern> leaves out the servers whose names do not match, except those that the ratios need.
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { freePort, startPostgres } from '../support/system.mjs';
import { load } from './load.mjs';
import { nodeRedCommand } from './node-red.mjs';
import { median, megabytes, startServer } from './servers.mjs';
import { PINNED, printTable, script, startSink, startTarget, whole } from './setup.mjs';

const STARTS = 3;
const WARM_UP_POSTS = 10_000;
const WARM_AGAIN_SECONDS = 4;
const {
  rounds,
  seconds,
  connections,
  'node-options': nodeOptions,
  chart,
  only,
} = parseArgs({
  options: {
    rounds: { type: 'string', default: '5' },
    seconds: { type: 'string', default: '3' },
    connections: { type: 'string', default: '32' },
    'node-options': { type: 'string', default: '' },
    chart: { type: 'string' },
    only: { type: 'string', default: '' },
  },
}).values;
const target = await startTarget();

const { secure } = target;
const postgres = await startPostgres();
const onPostgres = { config: { store: await postgres.createDatabase(), secret: 'a secret for the benchmark' } };

const peer = (commandFor, to) => async () => {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  return { url, ...(await startServer([...PINNED, ...commandFor(port, to.url)], url)) };
};
const own = (name, to) => peer((port, url) => [process.execPath, script(name), String(port), url], to);
const nodeRedByHand = (port, url) => nodeRedCommand(port, url, { byHand: true });
const sink = (to, changes) => () => startSink(to, { changes, env: { ...process.env, NODE_OPTIONS: nodeOptions } });
const entrants = [
  { name: 'formsink, HTTPS: keyed form with body', start: sink(secure), job: secure.body },
  { name: 'formsink, HTTPS: the same on PostgreSQL', start: sink(secure, onPostgres), job: secure.body },
  { name: 'formsink, HTTPS: /ddc', start: sink(secure), job: secure.ddc },
  { name: 'Express by hand, HTTPS', start: own('by-hand.mjs', secure), job: secure.ddc },
  { name: 'Node-RED 4, HTTPS: request coded by hand', start: peer(nodeRedByHand, secure), job: secure.ddc },
  { name: 'Node-RED 4, HTTPS', start: peer(nodeRedCommand, secure), job: secure.ddc },
  { name: 'formsink, HTTP: keyed form', start: sink(target), job: target.form },
  { name: 'formsink, HTTP: /ddc', start: sink(target), job: target.ddc },
  { name: 'Node-RED 4, HTTP', start: peer(nodeRedCommand, target), job: target.ddc },
  { name: 'Bare relay, HTTP', start: own('relay.mjs', target), job: target.ddc },
]
  .filter(({ name }) => new RegExp(only).test(name) || /^Node-RED 4, HTTPS?$/.test(name))
  .map((entrant) => ({ ...entrant, job: { ...entrant.job, connections: Number(connections) }, starts: [], runs: [] }));

for (let count = 0; count < STARTS; count += 1) {
  for (const entrant of entrants) {
    await entrant.server?.stop();
    entrant.server = await entrant.start();
    entrant.starts.push(entrant.server.startMs);
  }
}
for (const { server, job } of entrants) await load(server, { ...job, count: WARM_UP_POSTS });
for (let round = 0; round < Number(rounds); round += 1) {
  // Each round starts with another server. One that has been idle has lost its optimised code, so it is warmed again.
  for (const { server, job, runs } of entrants.map((_, index) => entrants[(index + round) % entrants.length])) {
    await load(server, { ...job, seconds: WARM_AGAIN_SECONDS });
    const before = await target.accepted();
    const run = await load(server, { ...job, seconds: Number(seconds) });
    if ((await target.accepted()) - before !== run.posts) throw new Error('The target did not get each post once.');
    runs.push(run);
  }
}

const middle = ({ runs }, key) => median(runs.map((run) => run[key]));
const rates = entrants.map((entrant) => middle(entrant, 'rate'));
// Within each round, and over the same protocol.
const toNodeRed = ({ name, runs }) => {
  const nodeRed = entrants.find((each) => each.name === `Node-RED 4, ${/HTTPS?/.exec(name)[0]}`);
  return median(runs.map(({ rate }, round) => rate / nodeRed.runs[round].rate));
};
printTable(
  ['Server', 'Posts/s', 'To Node-RED', 'p50', 'p99', 'CPU a post', 'Peak memory', 'Start'],
  entrants.map((entrant, index) => [
    entrant.name,
    whole(rates[index]),
    toNodeRed(entrant).toFixed(2),
    ...['p50', 'p99'].map((key) => `${middle(entrant, key).toFixed(1)} ms`),
    `${whole(middle(entrant, 'cpu'))} µs`,
    `${whole(megabytes(entrant.server.pid, 'VmHWM'))} MB`,
    `${whole(median(entrant.starts))} ms`,
  ]),
);
if (chart) writeFileSync(chart, drawChart());
await postgres.stop();
process.exit();

function drawChart() {
  const height = 56 + entrants.length * 32;
  const bars = entrants.map(({ name }, index) => {
    const [y, width] = [44 + index * 32, Math.round((rates[index] / Math.max(...rates)) * 330)];
    return `<text x="310" y="${y + 16}" text-anchor="end">${name}</text><rect x="320" y="${y}" width="${width}" height="22" rx="3" fill="${name.startsWith('formsink') ? '#3347c9' : '#9aa1ad'}"/><text x="${328 + width}" y="${y + 16}">${whole(rates[index])}</text>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="720" height="${height}" font-family="sans-serif" font-size="14" fill="#1c2030">
<title>Posts a second on one core</title><rect width="720" height="${height}" rx="8" fill="#fff"/><text x="320" y="28" font-weight="bold">Posts a second on one core</text>
${bars.join('\n')}
</svg>\n`;
}
