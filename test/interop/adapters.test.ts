import { generateKeyPairSync } from 'node:crypto';
import { CompactEncrypt, compactDecrypt } from 'jose';
import { Webhook } from 'standardwebhooks';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { exampleFiles, startExample } from '../support/examples.ts';
import { sendStep } from '../support/flows.ts';
import { startForm } from '../support/forms.ts';
import { inspect, order, orderProject } from '../support/project.ts';
import { expectError } from '../support/sink.ts';
import { startTarget } from '../support/target.ts';

const [OLD, NEW] = ['a', 'b'].map((letter) => `whsec_${Buffer.from(letter.repeat(32)).toString('base64')}`);
const verify = (secret, { body, headers }) => new Webhook(secret).verify(body, headers, { jsonParse: false });

async function startPartner(heading, files = {}) {
  const partner = await startTarget();
  const example = exampleFiles('adapters', heading);
  const form = { ...sendStep('in', ['note']).send, target: 'partner', fields: { note: {} } };
  const config = `${example['formsink.yaml']}profiles: profiles\ntemplates: templates\nforms: forms\n`;
  const sink = await startExample(
    { ...orderProject(''), ...example, ...files, 'formsink.yaml': config, 'forms/f.yaml': form },
    { PARTNER_URL: partner.url, WEBHOOK_SECRET: NEW },
  );
  return { ...sink, partner, send: () => sink.post({ note: 'privé' }, { path: '/forms/f' }) };
}

test.each([
  ['rsa', { modulusLength: 2048 }, 'RSA-OAEP-256'],
  ['ec', { namedCurve: 'P-256' }, 'ECDH-ES+A256KW'],
  ['x25519', {}, 'ECDH-ES+A256KW'],
])('a body is encrypted for an %s key and then signed, and the reply is opened', async (type, options, alg) => {
  const [theirs, ours] = [generateKeyPairSync(type, options), generateKeyPairSync(type, options)];
  const { send, partner, post } = await startPartner('Standard Webhooks and JWE', {
    'keys/partner.pem': theirs.publicKey.export({ type: 'spki', format: 'pem' }),
    'keys/ours.pem': ours.privateKey.export({ type: 'pkcs8', format: 'pem' }),
  });
  partner.reply = {
    body: await new CompactEncrypt(Buffer.from(order('', '42')))
      .setProtectedHeader({ alg, enc: 'A256GCM', cty: 'xml' })
      .encrypt(ours.publicKey),
  };
  expect((await send()).json.resultAttributeData).toEqual({ id: '42' });
  expect(() => verify(NEW, partner.last)).not.toThrow();
  expect(() => verify(OLD, partner.last)).toThrow();
  const { plaintext, protectedHeader } = await compactDecrypt(partner.last.body, theirs.privateKey);
  expect([Buffer.from(plaintext).toString(), protectedHeader]).toMatchObject([
    expect.stringContaining('<f>privé</f>'),
    { alg, cty: 'application/xml' },
  ]);

  partner.reply = { body: order('', 'forged') };
  expect((await send()).json).toMatchObject({
    status: 'success',
    resultAttributeData: { id: '' },
    warnings: [expect.stringContaining('decoded')],
  });
  expectError(await post({ 'ddc.method': 'post', 'ddc.uri.target': `${partner.url}/in` }), 403, 'signature_required');
});

test('a queued delivery is signed at each attempt, under one id and with every secret', async () => {
  const adapters = [{ use: 'standard-webhooks', options: { secret: [NEW, OLD] } }];
  const { submit, target } = await startForm(
    { fields: { note: {} } },
    { target: { adapters, delivery: 'queued', retry: ['50ms'] } },
  );
  target.reply = () => ({ status: target.requests.length === 1 ? 503 : 200 });
  expect((await submit({ note: 'é' })).status).toBe(202);
  await expect.poll(() => target.requests.length, { timeout: 10_000 }).toBe(2);
  for (const request of target.requests)
    for (const secret of [OLD, NEW]) expect(() => verify(secret, request)).not.toThrow();
  expect(new Set(target.requests.map(({ headers }) => headers['webhook-id'])).size).toBe(1);
});

test("the docs' own adapter wraps and unwraps", async () => {
  const { send, partner } = await startPartner('Your own');
  partner.reply = { body: JSON.stringify({ payload: Buffer.from(order('', '7')).toString('base64') }) };
  expect((await send()).json.resultAttributeData).toEqual({ id: '7' });
  const { sender, payload } = parse(partner.last.body);
  expect([sender, Buffer.from(payload, 'base64').toString(), partner.last.headers['x-envelope-version']]).toEqual([
    'shop',
    expect.stringContaining('privé'),
    '2',
  ]);
});

test('an adapter starts once, is tried again after it fails or hangs, and is finalised', async () => {
  const events = [];
  globalThis.adapterEvents = events;
  const module = `export default () => ({
    initialise() { if (adapterEvents.push('initialise') === 1) throw new Error('hush'); return adapterEvents.length === 2 ? new Promise(() => {}) : undefined; },
    headers: () => ({ 'X-A': 'b' }),
    finalise() { adapterEvents.push('finalise'); },
  });`;
  const { submit, target, sink } = await startForm(
    {},
    { target: { timeout: '500ms', adapters: [{ use: 'a.mjs' }] }, files: { 'a.mjs': module } },
  );
  for (const _ of [1, 2])
    expectError(await submit({}), 502, 'target_unreachable', /^The request could not be prepared/);
  await Promise.all([submit({}), submit({})]);
  await sink.app.close();
  expect([events, target.requests.map(({ headers }) => headers['x-a'])]).toEqual([
    ['initialise', 'initialise', 'initialise', 'finalise'],
    ['b', 'b'],
  ]);
});

test.each([
  [{ use: 'jwee' }, /"jwe"/],
  [{ use: 'standard-webhooks', options: { secret: 'short' } }, /options.secret: /],
  [{ use: 'jwe', options: { encryptKey: 'none.pem' } }, /The file that encryptKey names does not exist\./],
  [{ use: 'jwe', options: { encryptKey: 'empty.mjs' } }, /encryptKey is not a key in PEM/],
  [{ use: 'none.mjs' }, /none.mjs/],
  [{ use: 'empty.mjs' }, /encode, headers or decode/],
])('check refuses %j', async (adapter, message) => {
  const { problems } = await inspect({
    ...orderProject('http://127.0.0.1:1', {}, { adapters: [adapter] }),
    'empty.mjs': 'export default () => ({});',
  });
  expect(problems).toEqual([expect.stringMatching(message)]);
});
