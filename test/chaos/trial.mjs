// Numbered submissions through replicas that are killed, to a target and a mail server that misbehave, on a store that
// crashes. Everything is on loopback, and a trial ends by itself.
import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { startFormsink, writeProject } from '../bench/servers.mjs';
import { freePort } from '../support/system.mjs';
import { describe, makeUpForMail, submit } from './client.mjs';
import { readInbox } from './inbox.mjs';
import { startFaultyMailServer } from './mail-server.mjs';
import { projectFiles, TIMEOUT } from './project.mjs';
import { startStoreLink } from './store-link.mjs';
import { FAULTS, startFaultyTarget } from './target.mjs';
import { judge } from './verdict.mjs';
import { storeWitness } from './witness.mjs';

const CLIENT_PATIENCE = 1000;
const MOST_WAITING = 48;
const LAST_POSTS = 22;
const LAST_HOLDS = 6;
const FAULT_TIME = 400;
const BACKLOG_TIME = 6000;
// The longer outlasts a post's patience with recording its outcome.
const CRASH_TIMES = [1000, 4000, 1000];
// Longer than a lease, and shorter than the store's own patience with a query.
const HOLD_TIME = TIMEOUT + 6000;

/** Two replicas on `postgres`, or without it one on SQLite. `bin` is the command, if not this build's. */
export async function trial({ submissions: total, kills, clients }, { postgres, bin } = {}) {
  const startedAt = Date.now();
  const deadline = startedAt + 300_000 + total * 50 + kills * 5000;
  const target = await startFaultyTarget();
  const mailServer = await startFaultyMailServer();
  const store = postgres ? await postgres.createDatabase() : `sqlite:${join(writeProject({}), 'store.db')}`;
  const link = postgres && (await startStoreLink(store));
  const witness = storeWitness(store, deadline);
  const project = {
    store: link?.url ?? store,
    targetUrl: target.url,
    mailUrl: mailServer.url,
    secrets: [randomUUID(), randomUUID()],
  };
  const folder = writeProject(projectFiles(project, false));
  const replicas = await Promise.all(Array.from({ length: postgres ? 2 : 1 }, () => startReplica(folder, bin)));
  const urls = replicas.map(({ url }) => url);

  const hits = { deliveries: new Set(), outages: [], storeMayLag: postgres !== undefined };
  const noteHits = async (since) => {
    for (const id of await witness.underWay(since)) hits.deliveries.add(id);
  };
  const kill = async (round) => {
    // Each replica reads the change when it is next killed, so that for a while the two differ.
    if (round === Math.floor((kills - 1) / 2)) rewrite(folder, projectFiles(project, true));
    const since = Date.now();
    await replicas[round % replicas.length].killAndStart(() => noteHits(since));
  };
  const crash = async (round) => {
    const since = Date.now();
    await postgres.crash();
    await sleep(CRASH_TIMES[round % CRASH_TIMES.length]);
    await postgres.start();
    await noteHits(since);
  };
  const held = [];
  const noteHeld = ({ id, isFirst }) => {
    if (isFirst) held.push(id);
    hits.deliveries.add(id);
  };
  const hold = () => link.hold(3, HOLD_TIME, noteHeld);
  const misbehave = async (round) => {
    const [mode, from] = [FAULTS[round % FAULTS.length], Date.now()];
    await target.setMode(mode);
    await sleep(FAULT_TIME);
    await target.setMode('up');
    // The target cannot know what was in the connections that it cut. Its other faults are in its record.
    if (mode !== 'down') return;
    hits.outages.push({ from, until: Date.now() });
    await noteHits(from);
  };
  const stopMail = async () => {
    mailServer.stop();
    await sleep(FAULT_TIME);
    await mailServer.start();
  };
  // Order is only at stake where several writes wait for one URL, and the other faults are too short for that.
  const backUp = async () => {
    target.setBusy('ledger');
    await sleep(BACKLOG_TIME);
    target.setBusy(undefined);
  };
  const faults = [
    { count: kills, act: kill },
    { count: Math.ceil(kills / 2) * FAULTS.length, act: misbehave },
    { count: postgres ? Math.ceil(kills / 8) : 0, act: crash },
    { count: postgres ? Math.ceil(kills / 8) : 0, act: hold },
    { count: Math.ceil(kills / 2), act: stopMail },
    { count: Math.ceil(kills / 8), act: backUp },
  ].map((fault) => ({ ...fault, begun: 0 }));

  const route = { urls, targetUrl: target.url, deadline };
  const submissions = await sendAmid(faults, total - LAST_POSTS, clients, route);
  for (const submission of submissions)
    if (submission.wasWarned && submission.key) await makeUpForMail(submission, route);
  // A kill or a crash ends a hold before it can do harm, so the last posts meet no other fault. No mail takes their holds.
  while (Date.now() < deadline && (await witness.isMailing())) await sleep(250);
  link?.hold(LAST_HOLDS, HOLD_TIME, noteHeld);
  const last = Array.from({ length: Math.min(LAST_POSTS, total) }, (_, index) => ({
    ...describe(submissions.length + index),
    email: undefined,
  }));
  await Promise.all(last.map((submission) => submit(submission, route)));
  submissions.push(...last);
  while (Date.now() < deadline && (await witness.isBusy())) await sleep(250);
  // A courier that was held up gets its chance to do harm.
  await link?.released();
  const states = await statesOf(submissions, urls[0]);
  await Promise.all([...replicas.map((replica) => replica.stop()), target.setMode('down')]);
  mailServer.stop();

  const leases = { takenOver: await witness.takenOver(), attemptsOfHeld: await witness.attemptCounts(held) };
  const stored = { inbox: await readInbox(folder), deliveriesOfPosts: await witness.deliveriesOfPosts() };
  const { figures, violations } = judge({
    submissions,
    states,
    hits,
    ...leases,
    ...stored,
    ...target,
    offers: mailServer.offers,
  });
  const injected = {
    Seconds: Math.round((Date.now() - startedAt) / 1000),
    SIGKILLs: faults[0].begun,
    'Target faults': faults[1].begun,
    'Mail server faults': mailServer.faults() + faults[4].begun,
    'Database crashes': faults[2].begun,
    'Couriers held past their lease': link?.held ?? 0,
  };
  return { figures: { ...injected, ...figures }, violations };
}

async function startReplica(folder, bin) {
  const port = await freePort();
  let running = await startFormsink(folder, { port, bin });
  return {
    url: running.url,
    stop: () => running.stop(),
    async killAndStart(meanwhile) {
      await running.stop('SIGKILL');
      await meanwhile();
      running = await startFormsink(folder, { port, bin });
    },
  };
}

function rewrite(folder, files) {
  for (const [name, content] of Object.entries(files))
    if (name.endsWith('.yaml')) writeFileSync(join(folder, name), JSON.stringify(content));
}

// Faults come by progress, and the clients wait for one that is late, so that every machine meets them all under load.
async function sendAmid(faults, total, clients, route) {
  const submissions = [];
  const posts = new Set();
  const inTime = () => Date.now() < route.deadline;
  const isPast = ({ begun, count }, share) => begun < count && submissions.length >= ((begun + share) * total) / count;
  const inject = async (fault) => {
    while (fault.begun < fault.count && inTime()) await (isPast(fault, 0.4) ? fault.act(fault.begun++) : sleep(10));
  };
  const post = async () => {
    const submission = describe(submissions.length);
    submissions.push(submission);
    const posting = submit(submission, route).then(() => posts.delete(posting));
    posts.add(posting);
    // The repeat of a post that a kill cut off waits for a lease. That must not take the load off.
    do await Promise.race([posting, sleep(CLIENT_PATIENCE)]);
    while (posts.has(posting) && !(submission.wasCutOff && posts.size < MOST_WAITING));
  };
  const client = async () => {
    while (submissions.length < total && inTime())
      await (faults.some((fault) => isPast(fault, 0.9)) ? sleep(10) : post());
  };
  await Promise.all([...Array.from({ length: clients }, client), ...faults.map(inject)]);
  await Promise.all(posts);
  if (submissions.length < total)
    throw new Error(`Only ${submissions.length} of ${total} submissions were sent in time.`);
  return submissions;
}

async function statesOf(submissions, url) {
  const states = new Map();
  const ids = submissions.flatMap(({ result }) => result?.deliveryId ?? []).values();
  const ask = async () => {
    for (const id of ids) states.set(id, (await (await fetch(`${url}/deliveries/${id}`)).json()).state);
  };
  await Promise.all(Array.from({ length: 4 }, ask));
  return states;
}
