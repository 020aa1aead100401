import { afterEach, expect, test, vi } from 'vitest';
import { signFields } from '../../services/index.ts';
import { pairs } from '../support/client.ts';
import { order, orderProject, SECRET, writeFolder } from '../support/project.ts';
import { expectError, op, startShop, startSink } from '../support/sink.ts';

const CLOSED = { auth: { type: 'bearer', token: 't' } };
const FIELDS = {
  ...op('set', 'note', 'typed', 'Note:\n${value}'),
  ...op('set', 'id', '7'),
  'ddc.resultheaders': 'ETag',
  'ddc.uri.redirect': '/thanks',
  'ddc.state.operation.a': 'action=remove,renderParameterName=a',
};
const ID = 'ddc.itemattribute.value.set-id';

async function signedShop(fields = FIELDS, options = { pin: [ID] }) {
  const shop = await startShop({ target: CLOSED });
  const form = shop.form(typeof fields === 'function' ? fields(shop.target) : fields);
  return { ...shop, signed: { ...form, 'ddc.signature': signFields(shop.sink.config, pairs(form), options) } };
}

afterEach(() => vi.useRealTimers());

test('a signed form reaches a closed target, whatever the visitor types and the browser does to line breaks', async () => {
  const { sent, signed, target } = await signedShop();
  const typed = {
    'ddc.itemattribute.value.set-note': 'mine',
    'ddc.itemattribute.template.set-note': 'Note:\r\n${value}',
    'ddc.passback.a': '1',
    submit: 'Go',
  };
  expect(await sent({ ...signed, ...typed })).toBe(order('<note>Note:\nmine</note>', '7'));
  expect(target.last.headers.authorization).toBe('Bearer t');
});

test('changing, dropping or repeating any covered field fails it', async () => {
  const { sink, signed, target } = await signedShop();
  const covered = pairs(signed).filter(
    ([name]) => !['ddc.signature', 'ddc.itemattribute.value.set-note'].includes(name),
  );
  expect(covered).toHaveLength(11);
  for (const [name, value] of covered) {
    for (const altered of [`${value}x`, undefined, [value, value], { bytes: value, filename: 'a' }]) {
      expectError(await sink.post({ ...signed, [name]: altered }), 403, 'bad_signature');
    }
  }
  expect(target.requests).toEqual([]);
});

test('adding a control field or reordering operations fails it, but moving other fields does not', async () => {
  const { sink, signed } = await signedShop();
  for (const added of [op('get', 'id'), { 'ddc.profile.out': 'order' }, { 'ddc.itemattribute.template.set-id': 'x' }]) {
    expectError(await sink.post([...pairs(signed), ...pairs(added)]), 403, 'bad_signature');
  }
  expectError(await sink.post(pairs(signed).reverse()), 403, 'bad_signature');
  const [method, ...rest] = pairs(signed);
  expect((await sink.post([...rest, method])).status).toBe(200);
});

test('the expiry and the pins cannot be edited', async () => {
  const { sink, signed } = await signedShop();
  const [version, expiry, pins, code] = signed['ddc.signature'].split('.');
  for (const parts of [
    [version, Number(expiry) + 1, pins, code],
    [version, expiry, 'W10', code],
    ['v2', expiry, pins, code],
    ['nonsense'],
  ]) {
    expectError(await sink.post({ ...signed, 'ddc.signature': parts.join('.') }), 403, 'bad_signature');
  }
});

test('it expires', async () => {
  const { sink, signed } = await signedShop(FIELDS, { expiresIn: '30m' });
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 29 * 60_000 });
  expect((await sink.post(signed)).status).toBe(200);
  vi.setSystemTime(Date.now() + 2 * 60_000);
  expectError(await sink.post(signed), 403, 'bad_signature', /expired/);
});

test('it holds while its secret is still in the list', async () => {
  const { signed, target } = await signedShop();
  const under = async (secret) =>
    (await startSink(writeFolder(orderProject(target.url, { secret }, CLOSED)))).post(signed);
  expect((await under(['a newer secret for the tests', SECRET])).status).toBe(200);
  expectError(await under('a newer secret for the tests'), 403, 'bad_signature');
});

test("the author's URI value is pinned, and a visitor's reads only what unsigned posts may", async () => {
  const { sink, signed, target } = await signedShop(
    ({ url }) => ({ ...op('set', 'id,valueType=uri', `${url}/api/id`), ...op('set', 'note,valueType=uri', '') }),
    {},
  );
  expect((await sink.post(signed)).status).toBe(200);
  expectError(await sink.post({ ...signed, [ID]: `${target.url}/api/other` }), 403, 'bad_signature');
  expectError(
    await sink.post({ ...signed, 'ddc.itemattribute.value.set-note': `${target.url}/api/id` }),
    403,
    'signature_required',
  );
});

test("a form that binds a visitor's field as markup cannot be signed", async () => {
  const { sink, form } = await startShop({ target: CLOSED });
  const sign = (fields, options) => () => signFields(sink.config, pairs(form(fields)), options);
  expect(sign(op('addChild', 'order', '<a/>'))).toThrow(/would let a visitor write XML/);
  expect(sign(op('set', 'richNote'))).toThrow(/would let a visitor write XML/);
  expect(sign(op('addChild', 'order', '<a/>'), { pin: ['ddc.itemattribute.value.addChild-order'] })()).toMatch(/^v1\./);
  expect(sign({}, { pin: ['ddc.passback.absent'] })).toThrow(/does not have it/);
  expect(sign({}, { expiresIn: 'soon' })).toThrow(/expiry/);
  expect(sign({ 'ddc.profile.in': 'none' })).toThrow(/no profile/);
});
