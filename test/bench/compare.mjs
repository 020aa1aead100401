// npm run bench: one job on several servers, side by side. Linux, two cores.
// Options: --rounds 9 --seconds 3 --connections 32 --node-options=<for formsink alone> --chart <file>
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { freePort } from '../support/system.mjs';
import { load } from './load.mjs';
import { nodeRedCommand } from './node-red.mjs';
import { median, megabytes, startServer } from './servers.mjs';
import { PINNED, printTable, script, startSink, startTarget, whole } from './setup.mjs';

const STARTS = 7;
const WARM_UP_POSTS = 10_000;
const WARM_AGAIN_SECONDS = 10;
const {
  rounds,
  seconds,
  connections,
  'node-options': nodeOptions,
  chart,
} = parseArgs({
  options: {
    rounds: { type: 'string', default: '9' },
    seconds: { type: 'string', default: '3' },
    connections: { type: 'string', default: '32' },
    'node-options': { type: 'string', default: '' },
    chart: { type: 'string' },
  },
}).values;
const target = await startTarget();

const peer = (commandFor) => async () => {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  return { url, ...(await startServer([...PINNED, ...commandFor(port, target.url)], url)) };
};
const own = (name) => peer((port, url) => [process.execPath, script(name), String(port), url]);
const sink = (changes) => () => startSink(target, { changes, env: { ...process.env, NODE_OPTIONS: nodeOptions } });
const keptAlive = sink({ target: { keepAlive: '1s' } });
const entrants = [
  { name: 'formsink, /ddc', start: sink(), job: target.ddc },
  { name: 'formsink, named form', start: sink(), job: target.form },
  { name: 'formsink, /ddc, keepAlive', start: keptAlive, job: target.ddc },
  { name: 'formsink, named form, keepAlive', start: keptAlive, job: target.form },
  { name: 'Express by hand', start: own('by-hand.mjs'), job: target.ddc },
  { name: 'Node-RED 4', start: peer(nodeRedCommand), job: target.ddc },
  { name: 'Bare relay', start: own('relay.mjs'), job: target.ddc },
].map((entrant) => ({ ...entrant, job: { ...entrant.job, connections: Number(connections) }, starts: [], runs: [] }));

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
const nodeRedRate = rates[entrants.findIndex(({ name }) => name.startsWith('Node-RED'))];
printTable(
  ['Server', 'Posts/s', 'To Node-RED', 'p50', 'p99', 'CPU a post', 'Peak memory', 'Start'],
  entrants.map((entrant, index) => [
    entrant.name,
    whole(rates[index]),
    (rates[index] / nodeRedRate).toFixed(2),
    ...['p50', 'p99'].map((key) => `${middle(entrant, key).toFixed(1)} ms`),
    `${whole(middle(entrant, 'cpu'))} µs`,
    `${whole(megabytes(entrant.server.pid, 'VmHWM'))} MB`,
    `${whole(median(entrant.starts))} ms`,
  ]),
);
if (chart) writeFileSync(chart, drawChart());
process.exit();

function drawChart() {
  const height = 56 + entrants.length * 32;
  const bars = entrants.map(({ name }, index) => {
    const [y, width] = [44 + index * 32, Math.round((rates[index] / Math.max(...rates)) * 380)];
    return `<text x="250" y="${y + 16}" text-anchor="end">${name}</text><rect x="260" y="${y}" width="${width}" height="22" rx="3" fill="${name.startsWith('formsink') ? '#3347c9' : '#9aa1ad'}"/><text x="${268 + width}" y="${y + 16}">${whole(rates[index])}</text>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="720" height="${height}" font-family="sans-serif" font-size="14" fill="#1c2030">
<title>Posts a second on one core</title><rect width="720" height="${height}" rx="8" fill="#fff"/><text x="260" y="28" font-weight="bold">Posts a second on one core</text>
${bars.join('\n')}
</svg>\n`;
}
