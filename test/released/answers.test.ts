import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { send } from './client.mjs';
import { readJson, serve } from './command.mjs';
import { expectAsRecorded, expectNoneMissing, installProject, RELEASES, TODAY } from './releases.ts';
import { listApi } from './surface.mjs';

describe.each(RELEASES)('the project of $commit', ({ folder }) => {
  const { date, faults, routes, tokens } = readJson(folder, 'answers.json');
  let project = {};
  let server = {};

  const replay = async (exchange) => (await expectAsRecorded(server, project.target, exchange)).answer;

  beforeAll(async () => {
    project = await installProject(folder);
    Object.assign(project.target.faults, faults);
    // No setting makes the console's cookie or _started last, so the service believes in the day they were made.
    server = await serve(TODAY, [], { ...project, clock: date });
  });

  afterAll(async () => {
    await server.stop?.();
    project.remove?.();
  });

  test("gets the release's status, members and code on every route, and makes the same calls", async () => {
    for (const exchange of routes) await replay(exchange);
  });

  test('still describes every route, result member and code', async () => {
    const lists = readJson(folder, 'lists.json');
    const headers = { authorization: 'Bearer the-admin-token' };
    const today = listApi((await send(server, { admin: true, path: '/openapi.json', headers })).json);
    expectNoneMissing(lists.routes, today.routes);
    expectNoneMissing(lists.result, today.result);
  });

  test('opens the state cookie', async () => {
    expect((await replay(tokens.stateCookie)).json.renderParameters).toEqual({ kept: ['Żółć'] });
  });

  test("stays signed in with the console's cookie", async () => {
    expect((await replay(tokens.consoleCookie)).status).toBe(200);
  });

  test('accepts a form that was started under the release', async () => {
    expect((await replay(tokens.started)).json.status).toBe('success');
  });

  test('accepts the signed form', async () => {
    expect((await replay(tokens.signature)).json.status).toBe('success');
  });

  test.each([{ 'ddc.method': 'put' }, { 'ddc.passback.row': '9' }])(
    'refuses the signed form with %o',
    async (change) => {
      const { request } = tokens.signature;
      const { json } = await send(server, { ...request, fields: { ...request.fields, ...change } });
      expect(json.code).toBe('bad_signature');
      expect(project.target.take()).toEqual([]);
    },
  );
});
