import { OAuth2Server } from 'oauth2-mock-server';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { issueCertificates } from '../support/certificates.ts';
import { describeWith } from '../support/programs.ts';
import { writeFolder } from '../support/project.ts';
import { expectError, startShop } from '../support/sink.ts';
import { startTarget } from '../support/target.ts';

async function startWithIssuer() {
  const server = new OAuth2Server();
  await server.issuer.keys.generate('ES256');
  await server.start(0, '127.0.0.1');
  onTestFinished(() => server.stop());
  const issued = [];
  server.service.on('beforeResponse', ({ body }) => issued.push(`Bearer ${body.access_token}`));
  const auth = {
    type: 'oauth2',
    tokenUrl: `http://127.0.0.1:${server.address().port}/token`,
    clientId: 'sink',
    clientSecret: 'hush',
    scope: 'orders',
  };
  const shop = await startShop({ target: { auth, allowUnsigned: true } });
  const burst = async () =>
    (await Promise.all(Array.from({ length: 20 }, () => shop.post({})))).map(({ status }) => status);
  return { ...shop, issued, burst };
}

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

test('one token serves many posts, and is renewed before it expires', async () => {
  const { burst, issued, target } = await startWithIssuer();
  expect(await burst()).toEqual(Array(20).fill(200));
  expect([...new Set(target.requests.map(({ headers }) => headers.authorization))]).toEqual(issued);
  expect(JSON.parse(Buffer.from(issued[0].split('.')[1], 'base64url')).scope).toBe('orders');
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 3590_000 });
  await burst();
  expect([issued.length, target.last.headers.authorization]).toEqual([2, issued[1]]);
});

test('a revoked token is renewed once for all, and each post is applied once', async () => {
  const { burst, post, issued, target } = await startWithIssuer();
  await post({});
  let applied = 0;
  target.reply = ({ headers }) => ({ status: headers.authorization === issued[0] ? 401 : ++applied && 201 });
  expect(await burst()).toEqual(Array(20).fill(200));
  expect([issued.length, applied]).toEqual([2, 20]);
});

test('a second 401 is the answer', async () => {
  const { post, target } = await startWithIssuer();
  target.reply = { status: 401 };
  expectError(await post({}), 424, 'target_rejected');
  expect(target.requests).toHaveLength(2);
});

describeWith('openssl', 'an API with a private CA', (openssl) => {
  test.each([
    ['own', 'usual', 200],
    ['own', 'own', 200],
    ['own', 'unknown', 502],
    ['usual', 'usual', 502],
  ])('signed by the %s CA, with an issuer signed by the %s one, gives %i', async (api, login, status) => {
    const cas = Object.fromEntries(['own', 'usual', 'unknown'].map((name) => [name, issueCertificates(openssl)]));
    vi.stubEnv('NODE_EXTRA_CA_CERTS', `${writeFolder({ 'usual.pem': cas.usual.ca })}/usual.pem`);
    const issuer = await startTarget({ tls: cas[login].server });
    issuer.reply = { body: '{"access_token":"t"}' };
    const auth = { type: 'oauth2', tokenUrl: issuer.url, clientId: 'sink', clientSecret: 'hush' };
    const target = { auth, tls: { ca: cas.own.ca }, allowUnsigned: true };
    const { post } = await startShop({ tls: cas[api].server, target });
    expect((await post({})).status).toBe(status);
  });
});
