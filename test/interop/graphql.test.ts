import http from 'node:http';
// Vite would take the package's ES build, and graphql-http refuses a schema from a second copy.
import { buildSchema } from 'graphql/index.js';
import { createHandler } from 'graphql-http/lib/use/http';
import { expect, test } from 'vitest';
import { eventually } from '../support/cli.ts';
import { BROWSER } from '../support/client.ts';
import { exampleFiles, startExample } from '../support/examples.ts';
import { expectError } from '../support/sink.ts';
import { listenOn } from '../support/target.ts';
import { AWKWARD } from './servers/server.ts';

const FIELDS = { workshop: '1', email: 'a@example.org', seats: '2' };

async function start({ delivery = 'sync' } = {}) {
  const files = exampleFiles('recipes/graphql');
  files['formsink.yaml'] = files['formsink.yaml'].replace('  api:\n', `$&    delivery: ${delivery}\n`);
  const registrations = [];
  const server = { down: false };
  const rootValue = {
    workshops() {
      if (server.down) throw new Error('The catalogue is down.');
      return [
        { id: 1, title: 'Tea & cake' },
        { id: 2, title: 'Closed' },
      ];
    },
    register({ input }) {
      if (input.workshop === '2') throw new Error('Registration has closed.');
      if (input.seats > 4) return { userErrors: [{ field: ['input', 'seats'], message: 'Only 4 are left.' }] };
      return { ticket: `T-${registrations.push(input)}`, userErrors: [] };
    },
  };
  const handler = createHandler({ schema: buildSchema(files['schema.graphql']), rootValue });
  const guarded = (request, response) =>
    request.headers.authorization === 'Bearer token' ? handler(request, response) : response.writeHead(401).end();
  const port = await listenOn(http.createServer(guarded));
  const sink = await startExample(files, { GRAPHQL_URL: `http://127.0.0.1:${port}/graphql`, GRAPHQL_TOKEN: 'token' });
  const register = (fields) => sink.post({ ...FIELDS, ...fields }, { path: '/forms/register' });
  return { ...sink, server, registrations, register };
}

test('a query fills the choice, and the mutation gets each value in its type', async () => {
  const { get, register, registrations } = await start();
  expect((await get('/forms/register', BROWSER)).text).toContain('Tea &amp; cake');
  const note = `${AWKWARD}\n") { ticket } #`;
  expect((await register({ newsletter: 'on', note })).json.resultAttributeData).toEqual({ ticket: 'T-1' });
  await register({ note: '' });
  expect(registrations).toEqual([
    { ...FIELDS, seats: 2, newsletter: true, note },
    { ...FIELDS, seats: 2, newsletter: false },
  ]);
});

test('a user error stands at its field', async () => {
  const answer = await (await start()).register({ seats: '5' });
  expectError(answer, 422, 'validation_failed');
  expect(answer.json.errors).toEqual([{ field: 'seats', code: 'target', message: 'Only 4 are left.' }]);
});

test.each([
  ['a resolver that throws', { workshop: '2' }, /^Registration has closed\.$/],
  ['a variable that does not fit', { seats: '3000000000' }, /32-bit/],
])('%s is a refusal under status 200', async (_, fields, message) => {
  const { register, registrations } = await start();
  const answer = await register(fields);
  expectError(answer, 424, 'target_rejected', message);
  expect([answer.json.httpStatusCode, registrations]).toEqual([200, []]);
});

test('a query that fails under status 200 is not an empty choice', async () => {
  const { register, server } = await start();
  server.down = true;
  const { json } = await register({});
  expect(json).toMatchObject({ status: 'error', code: expect.stringMatching(/^target_/) });
});

test.each([
  ['delivered', {}, { resultAttributeData: { ticket: 'T-1' } }],
  ['failed', { workshop: '2' }, { message: 'Registration has closed.' }],
  ['failed', { seats: '5' }, { errors: [{ field: 'seats' }] }],
])('a queued mutation ends as %s with %j', async (state, fields, result) => {
  const { get, register, registrations } = await start({ delivery: 'queued' });
  const { deliveryId } = (await register(fields)).json;
  await eventually(async () => (await get(`/deliveries/${deliveryId}`)).json).toMatchObject({ state, result });
  expect(registrations).toHaveLength(state === 'delivered' ? 1 : 0);
});
