import { appendFileSync, copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { describeOnPostgres } from '../support/stores.ts';
import { query } from '../support/system.mjs';
import { send } from './client.mjs';
import { formsink, readJson, serve } from './command.mjs';
import { expectAsRecorded, installProject, RELEASES, TODAY } from './releases.ts';

const LONG_FORM = 'target: shop\nfields: { note: {} }\ndrafts: {}\nbody: json\n';

for (const { commit, folder } of RELEASES) {
  describe(`the store of ${commit} on SQLite`, () => {
    finishStore(folder, readJson(folder, 'sqlite.json'), ({ cwd }) =>
      copyFileSync(join(folder, 'store.db'), join(cwd, '.formsink/store.db')),
    );
  });

  describeOnPostgres(`the store of ${commit}`, (newStore) => {
    const recorded = readJson(folder, 'postgres.json');
    finishStore(folder, recorded, async ({ cwd }) => {
      const url = await newStore();
      await query(url, readFileSync(join(folder, 'store.sql'), 'utf8'));
      appendFileSync(join(cwd, 'formsink.yaml'), `store: ${url}\nsecret: ${recorded.secret}\n`);
    });
  });
}

function finishStore(folder, recorded, restore) {
  let project = {};
  let server = {};
  let listed = [];
  let sent = [];

  const deliveries = (...args) => formsink(TODAY, ['deliveries', ...args], project);
  const replay = (exchange) => expectAsRecorded(server, project.target, exchange);
  const statusOf = async (id) => (await send(server, { path: `/deliveries/${id}` })).json;
  const settled = async (id) => {
    for (let tries = 0; tries < 400 && (await statusOf(id)).state === 'pending'; tries += 1) await sleep(25);
    return statusOf(id);
  };

  beforeAll(async () => {
    project = await installProject(folder);
    await restore(project);
    writeFileSync(join(project.cwd, 'forms/long.yaml'), LONG_FORM);
    listed = JSON.parse(await deliveries('list', '--json'));
    server = await serve(TODAY, [], project);
    // The courier starts at once, and its calls must not be taken for those of a test.
    await settled(recorded.pending.statuses.at(-1).id);
    sent = project.target.take();
  });

  afterAll(async () => {
    await server.stop?.();
    project.remove?.();
  });

  test('lists every delivery with its state and attempts', () => {
    expect(listed.map(({ state }) => state)).toEqual(['pending', 'pending', 'uncertain', 'failed', 'delivered']);
    expect(listed).toMatchObject(recorded.listed);
  });

  test('sends the pending deliveries in order and byte for byte, and reads their replies', async () => {
    expect(sent).toEqual(recorded.pending.calls);
    for (const { id, status } of recorded.pending.statuses) expect(await statusOf(id)).toMatchObject(status);
  });

  test('takes a draft', async () => {
    const made = await fetch(`${server.url}/forms/long/drafts`, {
      method: 'POST',
      body: new URLSearchParams({ note: 'a' }),
    });
    expect((await send(server, { path: `/drafts/${(await made.json()).id}` })).json.fields).toEqual({ note: 'a' });
  });

  test("keeps a delivered one's result", async () => {
    const { id, status } = recorded.settled.delivered;
    expect(await statusOf(id)).toMatchObject(status);
  });

  test('holds the failed and the uncertain delivery back until they are retried', async () => {
    const { failed, uncertain } = recorded.settled;
    for (const { id, status } of [failed, uncertain]) expect(await statusOf(id)).toMatchObject(status);
    await deliveries('retry', failed.id, uncertain.id);
    const retried = Object.values(recorded.retried);
    for (const { id, status } of retried.flatMap(({ statuses }) => statuses))
      expect(await settled(id)).toMatchObject(status);
    const byPath = project.target.take().sort((one, other) => one.path.localeCompare(other.path));
    expect(byPath).toEqual(retried.flatMap(({ calls }) => calls));
  });

  test('answers a spent key with its first result, and writes nothing', async () => {
    for (const spent of recorded.keys) {
      expect((await replay(spent)).calls).toEqual([]);
      const changed = { ...spent.request.fields, note: 'Other', 'ddc.itemattribute.value.note': 'Other' };
      expect((await send(server, { ...spent.request, fields: changed })).json.code).toBe('idempotency_conflict');
    }
  });

  test('resumes the flow at the step that had not finished', async () => {
    const { answer, calls } = await replay(recorded.flow);
    expect(answer.json.status).toBe('success');
    expect(calls.map(({ path }) => path)).toEqual([expect.stringMatching(/\/lines$/)]);
  });

  test('reads the registry entry, and saves over its version', async () => {
    expect((await replay(recorded.registry)).answer.json.resultAttributeData.earlier).toContain('Żółć');
  });

  test('reads the large state that a cookie names', async () => {
    expect((await replay(recorded.largeState)).answer.json.renderParameters.kept[0].length).toBeGreaterThan(2000);
  });
}
