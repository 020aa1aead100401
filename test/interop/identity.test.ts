import { SignJWT, UnsecuredJWT } from 'jose';
import { expect, test } from 'vitest';
import { formsink } from '../support/cli.ts';
import { exampleFiles, startExample } from '../support/examples.ts';
import { startForm } from '../support/forms.ts';
import { startIssuer } from '../support/identity.ts';
import { expectError } from '../support/sink.ts';
import { startTarget } from '../support/target.ts';

const EMPLOYEE = { realm_access: { roles: ['guest', 'employee'] } };

async function startLeave() {
  const [issuer, target] = [await startIssuer(), await startTarget()];
  const sink = await startExample(exampleFiles('access'), { ISSUER: issuer.url, API_URL: target.url });
  const ask = (headers, fields) => sink.post({ day: '2030-01-31', ...fields }, { path: '/forms/leave', headers });
  return { ...sink, issuer, target, ask };
}

test("the docs' form takes its user from the token, in a header or a cookie, and from nowhere else", async () => {
  const { ask, get, issuer, target } = await startLeave();
  await ask(await issuer.as({ ...EMPLOYEE, sub: 'a/b' }), { 'user.sub': 'boss' });
  const cookie = `x=1; token=${await issuer.token(EMPLOYEE)}`;
  await ask({ cookie });
  expect(target.requests.map(({ url, headers }) => [url, headers.authorization])).toEqual([
    ['/people/a%2Fb/leave?day=2030-01-31', undefined],
    ['/people/u1/leave?day=2030-01-31', undefined],
  ]);
  expect([(await get('/forms/leave')).status, (await get('/forms/leave', { cookie })).status]).toEqual([401, 200]);
  expectError(await ask(await issuer.as({ roles: ['employee'] })), 403, 'forbidden');
});

test('a preview takes a claim, or else shows its name', async () => {
  const { folder } = await startLeave();
  const preview = async (...claims) => (await formsink(folder, 'preview', 'leave', 'day=2030-01-31', ...claims)).stdout;
  expect([await preview('user.sub=u1'), await preview()]).toEqual([
    expect.stringContaining('/people/u1/leave'),
    expect.stringContaining('/people/user.sub/leave'),
  ]);
});

test('a browser that may not use a form is not shown its fields', async () => {
  const { status, text } = await (await startLeave()).ask({ accept: 'text/html' });
  expect([status, text.includes('name="day"')]).toEqual([401, false]);
});

test('a token that is not right in every way is refused', async () => {
  const { ask, issuer, target } = await startLeave();
  const claims = { ...EMPLOYEE, iss: issuer.url, aud: 'formsink', sub: 'u1', exp: 4e9 };
  const [header, , signature] = (await issuer.token({})).split('.');
  const tokens = [
    'nonsense',
    ...(await Promise.all(
      [{ exp: 1 }, { exp: undefined }, { sub: undefined }, { nbf: 4e9 }, { aud: 'other' }, { iss: 'other' }].map(
        (wrong) => issuer.token({ ...EMPLOYEE, ...wrong }),
      ),
    )),
    await (await startIssuer()).token(claims),
    new UnsecuredJWT(claims).encode(),
    await new SignJWT(claims)
      .setProtectedHeader({ alg: 'HS256' })
      .sign(Buffer.from(JSON.stringify(issuer.server.issuer.keys.toJSON()[0]))),
    [header, Buffer.from(JSON.stringify(claims)).toString('base64url'), signature].join('.'),
  ];
  for (const token of tokens) {
    const answer = await ask({ authorization: `Bearer ${token}` });
    expect([token, answer.status, answer.headers['www-authenticate']]).toEqual([token, 401, 'Bearer']);
  }
  expect(target.requests).toEqual([]);
});

test('keys that cannot be fetched are an outage, not a bad token', async () => {
  const { ask, issuer } = await startLeave();
  const headers = await issuer.as(EMPLOYEE);
  await issuer.server.stop();
  expectError(await ask(headers), 503, 'overloaded');
});

test('an idempotency key holds across tokens, and not across users', async () => {
  const { ask, issuer, target } = await startLeave();
  for (const claims of [{ jti: 1 }, { jti: 2 }, { sub: 'u2' }])
    await ask({ ...(await issuer.as({ ...EMPLOYEE, ...claims })), 'idempotency-key': 'k' });
  expect(target.requests).toHaveLength(2);
});

test("a list's claims and roles hold, in a form's options too", async () => {
  const issuer = await startIssuer();
  const config = ({ url }) => ({
    identity: { ...issuer.identity, rolesClaim: 'scope' },
    targets: { shop: { url: `${url}/api/`, auth: { type: 'bearer', token: 't' } }, login: issuer.target },
    lists: {
      mine: {
        source: `${url}/api/orders?team={user.https://example.org/team}`,
        profile: 'order',
        access: { roles: 'read' },
        cache: '1m',
      },
    },
  });
  const { sink, submit, target } = await startForm(
    { access: 'signedIn', fields: { pick: { options: { list: 'mine' } } } },
    { config },
  );
  target.reply = ({ url }) => ({ body: `<order xmlns="urn:orders" id="${url.split('=')[1]}"/>` });
  const member = (team, scope = 'openid read') => issuer.as({ scope, 'https://example.org/team': team });
  for (const team of ['a', 'b'])
    expect((await sink.get('/lists/mine?user.https://example.org/team=c', await member(team))).json.items[0].id).toBe(
      team,
    );
  expectError(await sink.get('/lists/mine'), 401, 'unauthenticated');
  expectError(await sink.get('/lists/mine', await member(undefined)), 403, 'forbidden', /does not give/);
  expectError(await submit({ pick: 'a' }, { headers: await member('a', 'openid') }), 403, 'forbidden');
  expectError(await submit({ pick: 'b' }, { headers: await member('a') }), 422, 'validation_failed');
  expect((await submit({ pick: 'a' }, { headers: await member('a') })).status).toBe(200);
});

async function startWith(identity, access) {
  const issuer = await startIssuer();
  const config = ({ url }) => ({
    identity: { ...issuer.identity, ...identity },
    targets: { shop: { url: `${url}/api/`, allowUnsigned: false }, login: issuer.target },
  });
  const { submit } = await startForm({ access, fields: { note: {} } }, { config });
  return async (claims) => (await submit({}, { headers: await issuer.as(claims) })).status;
}

test.each([
  [
    'resource_access.a.example.roles',
    (roles) => ({ resource_access: { a: { roles: ['staff'] }, 'a.example': { roles } } }),
  ],
  ['https://example.org/app.roles', (roles) => ({ 'https://example.org/app': { roles } })],
  ['app.https://example.org/roles', (roles) => ({ app: { 'https://example.org/roles': roles } })],
])('roles are found at %s', async (rolesClaim, claimsWith) => {
  const statusFor = await startWith({ rolesClaim }, { roles: 'staff' });
  expect([await statusFor(claimsWith(['staff'])), await statusFor(claimsWith(['guest']))]).toEqual([200, 403]);
});

test('the app is read from audienceClaim, and from no other claim', async () => {
  const tokens = [
    { aud: undefined, client_id: 'formsink' },
    { aud: ['other', 'formsink'], client_id: 'other' },
    { aud: undefined },
  ];
  const statuses = async (identity) => Promise.all(tokens.map(await startWith(identity, 'signedIn')));
  expect(await statuses({ audienceClaim: 'client_id' })).toEqual([200, 401, 401]);
  expect(await statuses({})).toEqual([401, 200, 401]);
});
