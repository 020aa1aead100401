/** @module-tag slow */
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { formsink, ROOT, run } from '../support/cli.ts';
import { BROWSER } from '../support/client.ts';
import { exampleFiles, startExample } from '../support/examples.ts';
import { sendStep, stepsOf } from '../support/flows.ts';
import { problemsOf } from '../support/forms.ts';
import { startIssuer } from '../support/identity.ts';
import { SECRET, writeFiles } from '../support/project.ts';
import { startScripts, trying } from '../support/scripts.ts';
import { expectError } from '../support/sink.ts';
import { describeOnStores } from '../support/stores.ts';
import { startTarget } from '../support/target.ts';

const KEY = { 'idempotency-key': 'a key that nobody would guess' };
const PLAIN = { ...sendStep('out', ['a']).send, steps: undefined, result: undefined };

describe("the docs' example", () => {
  const GOOD = { iban: 'DE89 3704 0044 0532 0130 00', amount: '10', reason: 'late' };
  async function start() {
    const bank = await startTarget();
    const sink = await startExample(exampleFiles('scripts'), { BANK_URL: bank.url, BANK_TOKEN: 'hush' });
    return {
      ...sink,
      bank,
      send: (fields, headers) => sink.post({ ...GOOD, ...fields }, { path: '/forms/refund', headers }),
    };
  }

  test('validates, computes and books once', async () => {
    const { send, get, bank, log } = await start();
    expect((await get('/forms/refund?lang=de')).text).toContain('Verspätet');
    expect((await send({ iban: 'DE88 3704 0044 0532 0130 00' }, { 'accept-language': 'de' })).json.errors).toEqual([
      { field: 'iban', code: 'badIban', message: 'Prüfen Sie die IBAN auf Tippfehler.' },
    ]);
    expect(problemsOf(await send({ reason: 'other' }))).toEqual(['reason: choice']);
    expectError(await send({ amount: '1' }), 422, 'business_error', /^That is less than the fee\.$/);
    for (const _ of [1, 2])
      expect((await send({ net: '999' }, KEY)).json.resultAttributeData).toEqual({ number: '1', paid: '8.50' });
    expect(bank.requests).toMatchObject([
      {
        url: '/accounts/DE89370400440532013000/refunds',
        headers: { authorization: 'Bearer hush' },
        body: '{"number":1,"amount":"8.50","reason":"late"}',
      },
    ]);
    expect(log.find(({ msg }) => msg === 'script log').text).toBe('Refund 1 goes to ***');
  });

  test('is checked, previewed and tested without a write, and fits the type declarations', async () => {
    const { folder, bank } = await start();
    const words = Object.entries(GOOD).map((pair) => pair.join('='));
    expect(await formsink(folder, 'check')).toMatchObject({
      code: 0,
      stderr: '',
      stdout: expect.stringContaining('4 scripts'),
    });
    expect((await formsink(folder, 'preview', 'refund', ...words)).stdout).toMatch(
      /POST .*refunds.*\(hidden\).*"number":1/s,
    );
    writeFiles(folder, {
      'forms/refund.test.yaml': [
        { name: 'paid', fields: GOOD, result: { resultAttributeData: { number: 1 } } },
        { name: 'refused', fields: GOOD, reply: { status: 400 } },
      ],
    });
    expect((await formsink(folder, 'test')).stdout).toMatch(/ok +refund: paid.*book.js:9: Error: The bank refused/s);
    expect(bank.requests).toEqual([]);
    for (const file of ['package.json', 'script.d.ts'])
      cpSync(join(ROOT, file), join(folder, 'node_modules/formsink', file));
    const flags = ['--noEmit', '--allowJs', '--checkJs', '--strict', '--module', 'nodenext', '--lib', 'es2023'];
    expect(
      await run(process.execPath, [join(ROOT, 'node_modules/typescript/bin/tsc'), ...flags, 'scripts/book.js'], {
        cwd: folder,
      }),
    ).toMatchObject({ code: 0, stdout: '' });
  });
});

test("the context has Eximee's shape", async () => {
  const cases = [
    ["context.getFirstParameter('many')", 'x'],
    ["context.getFirstParameter('none')", null],
    ["context.getFirstParameter('none', 'else')", 'else'],
    [
      "[context.getParameters('many').get(1), context.getParameters('many').size(), '' + context.getParameters('many')]",
      ['y', 2, '[x, y]'],
    ],
    ["'' + context.getInputParameters().keySet()", '[many, scan]'],
    ["context.getInputParameters().get('scan').get(0)", 'YWJj'],
    ["[context.getValue('@pick'), context.getData('pick', 'label')]", ['y', 'Why']],
    ["context.getData('scan', 'fileNames')", '["a.txt"]'],
    ["[context.getValue('lines.row0.sku'), context.getData('lines', 'rowCount')]", ['s', '1']],
    ["[context.isVisible('pick'), context.isVisible('gone')]", ['true', 'false']],
    ["context.getValue('nope')", '!There is no field, computed value or earlier step of that name.'],
    ["context.callService('echo', { x: ['1', 2] }).get(0).get('x')", '1+2'],
    ["[context.validate('echo', { x: 1 }).valid, context.validate('pass').isValid()]", [false, true]],
    ['context.getSecurityContext()', null],
    ["[api.config.v1.get('k'), api.config.v1.getOrDefault('constructor', 'else')]", ['v', 'else']],
    ["api.config.v1.get('secret')", '!scripts.config has no such key.'],
    ["api.repository.v1.textContent('t', '*').language('pl').text()", 'Stopka'],
    ["api.repository.v1.textContent('t', '*').language('fr')", '!The text is not in that language.'],
  ];
  const form = {
    fields: {
      pick: { options: ['x', { value: 'y', label: 'Why' }], multiple: true },
      scan: { type: 'file' },
      gone: { visible: false },
      lines: { fields: { sku: {} } },
    },
    steps: [{ name: 's', script: { script: 'main', parameters: { many: 'pick', scan: 'scan' } } }],
  };
  const { value } = await startScripts(
    {
      main: trying(...cases.map(([code]) => code)),
      echo: "return [{ x: context.getParameters('x').join('+') }];",
      pass: '',
    },
    { form, scripts: { config: { k: 'v' }, texts: { t: { pl: 'Stopka' } } } },
  );
  const outcomes = JSON.parse(
    await value({ pick: ['x', 'y'], scan: { bytes: 'abc', filename: 'a.txt' }, 'lines[4].sku': 's' }),
  );
  expect(outcomes).toEqual(cases.map(([, expected]) => expected));
});

test('the security context has the user, and not the token', async () => {
  const issuer = await startIssuer();
  const { value } = await startScripts(
    { main: trying('context.getSecurityContext().getCurrentUser()') },
    {
      form: { access: 'signedIn' },
      config: ({ url }) => ({ identity: issuer.identity, targets: { shop: { url }, login: issuer.target } }),
    },
  );
  const [user] = JSON.parse(await value({}, await issuer.as({ given_name: 'G', roles: ['r'] })));
  expect(user).toEqual({
    id: 'current',
    username: 'u1',
    firstName: 'G',
    roles: [{ name: 'r' }],
    claims: expect.objectContaining({ sub: 'u1' }),
  });
});

test('validators report at cells and for the whole form, and setValue changes what is sent', async () => {
  const fields = {
    a: {},
    lines: { fields: { sku: { validate: { script: 'differs', parameters: { other: 'item.other' } } }, other: {} } },
  };
  const { submit, calls } = await startScripts(
    {
      differs:
        "if (context.getFirstParameter('value') === context.getFirstParameter('other')) return { message: 'Same.' };",
      whole:
        "if (context.getValue('a') === 'no') return [{ field: 'a', message: '<b>' }, { key: 'general' }];\ncontext.setValue('a', context.getValue('a').toUpperCase());",
    },
    { form: { ...PLAIN, fields, validate: 'whole' } },
  );
  expect(problemsOf(await submit({ 'lines[0].sku': 'x', 'lines[3].sku': 'y', 'lines[3].other': 'y' }))).toEqual([
    'lines[3].sku: script',
  ]);
  expect(problemsOf(await submit({ a: 'no' }))).toEqual(['a: script', ': general']);
  expect((await submit({ a: 'no' }, BROWSER)).text).toContain('&lt;b&gt;');
  await submit({ a: 'yes' });
  expect(calls()).toEqual(['POST out YES']);
});

test('a repeat is known as one, whatever its scripts make of it', async () => {
  const once =
    "if (context.registry().get('seen', context.getValue('a'))) return { message: 'Used.' };\ncontext.registry().save('seen', context.getValue('a'), 1);";
  for (const form of [{ computed: { luck: 'random' }, query: { luck: '{luck}' } }, { validate: 'once' }]) {
    const { submit, calls } = await startScripts(
      { random: 'return { value: Math.random() };', once },
      { form: { ...PLAIN, ...form }, scripts: { registry: { seen: {} } } },
    );
    expect([(await submit({ a: 'x' }, KEY)).status, (await submit({ a: 'x' }, KEY)).status, calls().length]).toEqual([
      200, 200, 1,
    ]);
  }
});

test('a business exception cannot be caught, and redirects only where it may', async () => {
  const main =
    "try { context.throwBusinessException(context.getErrorPageDefinitionBuilder().styleName('x').bodyTextContent('t').redirectUrl(context.getValue('a'))); } catch {}\nreturn { value: 1 };";
  const { submit } = await startScripts({ main }, { scripts: { texts: { t: 'Closed.' } } });
  expect((await submit({ a: '/closed' })).json).toMatchObject({
    code: 'business_error',
    message: 'Closed.',
    redirect: '/closed',
  });
  expect(await submit({ a: 'https://www.example.org/x' }, BROWSER)).toMatchObject({
    status: 303,
    headers: { location: 'https://www.example.org/x' },
  });
  for (const a of ['https://evil.example/', '//evil.example', 'javascript:1'])
    expectError(await submit({ a }), 500, 'script_failed');
});

describe('api.rest.v1', () => {
  test('reaches only its targets, segment by segment, and never sees a credential', async () => {
    const get = (path, headers = {}) =>
      `api.rest.v1.get('shop', ${JSON.stringify({ pathParams: path })}, ${JSON.stringify(headers)})`;
    const refused = [
      "api.rest.v1.get('other')",
      get(['..']),
      get(['a/../..']),
      get(['']),
      get(['admin']),
      get([], { Authorization: 'x' }),
      get([], { 'X-HTTP-Method-Override': 'DELETE' }),
      get([], { a: 'b\r\nc: d' }),
    ];
    const { value, target } = await startScripts(
      {
        main: trying(
          "api.rest.v1.get('shop', { pathParams: ['a/b?', 7], queryParams: { q: ['x&y', 'é'] } })",
          ...refused,
        ),
      },
      {
        config: ({ url }) => ({
          targets: {
            shop: { url: `${url}/api/`, auth: { type: 'apiKey', key: 'hush' } },
            other: { url: `${url}/api/admin/` },
          },
        }),
      },
    );
    target.reply = {
      headers: { 'content-type': 'application/json', 'x-api-key': 'hush', 'set-cookie': 's=hush' },
      body: '{"id":12345678901234567890,"n":1.5,"t":"12345678901234567890"}',
    };
    const text = await value();
    const [reply, ...rest] = JSON.parse(text);
    expect(reply).toMatchObject({
      status: 200,
      ok: true,
      body: { id: '12345678901234567890', n: 1.5, t: '12345678901234567890' },
    });
    expect([text.includes('hush'), rest.filter((each) => each[0] !== '!')]).toEqual([false, []]);
    expect(target.requests).toMatchObject([
      { url: '/api/a%2Fb%3F/7?q=x%26y&q=%C3%A9', headers: { 'x-api-key': 'hush' } },
    ]);
  });

  test('writes only in a step', async () => {
    const { value, calls } = await startScripts({ main: "api.rest.v1.post('shop');" }, { form: { validate: 'main' } });
    expect([await value(), calls()]).toEqual(['script_failed', []]);
  });

  test.each([
    ['fails after its write', "api.rest.v1.post('shop', { pathParams: ['ok'] }); throw 1;"],
    ['hides that it got no answer', "try { api.rest.v1.post('shop', { pathParams: ['lost'] }); } catch {}"],
  ])('a step that %s is uncertain, and is not run again', async (_, main) => {
    const { submit, answers, calls } = await startScripts({ main });
    answers.lost = (_request, response) => void response.destroy();
    const first = await submit({}, KEY);
    expect([first.json.code, stepsOf(first), stepsOf(await submit({}, KEY)), calls().length]).toEqual([
      'partial_failure',
      ['s uncertain'],
      ['s uncertain'],
      1,
    ]);
  });

  test("a step's values hold when the flow is resumed, and it can be undone", async () => {
    const steps = [
      { name: 's', script: 'main', undo: { script: 'back' } },
      sendStep('b', ['a']),
      sendStep('c', [], { onError: 'undo' }),
    ];
    const { submit, answers, calls } = await startScripts(
      {
        main: "context.setValue('a', 'set'); api.rest.v1.post('shop', { pathParams: ['made'] }); return { value: 7 };",
        back: "api.rest.v1.delete('shop', { pathParams: [context.getValue('s.value')] });",
      },
      { form: { steps } },
    );
    Object.assign(answers, { b: { status: 503 }, c: { status: 400 } });
    await submit({}, KEY);
    delete answers.b;
    await submit({}, KEY);
    expect(calls()).toEqual(['POST made', 'POST b set', 'POST b set', 'POST c', 'DELETE 7']);
  });
});

test("a profile's attributes are computed and processed by scripts", async () => {
  const profile = [
    'Name=p',
    'ListItemSelection=//i',
    'ItemAttribute.n=.',
    'ItemAttribute.code=@c',
    'ItemAttribute.code.Processors=script:hide',
    'ComputedItemAttribute.twice=script:main',
  ];
  const { sink, answers } = await startScripts(
    {
      main: "return { value: 2 * context.getFirstParameter('n') };",
      hide: "return { output: context.getFirstParameter('value').match(/..$/)[0] };",
    },
    {
      config: ({ url }) => ({ lists: { l: { source: `${url}/api/l`, profile: 'p' } } }),
      files: { 'profiles/p.properties': profile.map((line) => `p.${line}`).join('\n') },
    },
  );
  answers.l = { body: '<l><i c="1234">2</i><i c="9">3</i></l>' };
  expect((await sink.get('/lists/l')).json).toMatchObject({
    items: [
      { code: '34', twice: '4' },
      { code: null, twice: '6' },
    ],
    warnings: [expect.stringContaining('code is missing')],
  });
});

// A loop that loses its race many times on a loaded machine must not end at a limit.
const LOOSE = { calls: 100_000, time: '60s', timeout: '100s' };

describeOnStores('the registry', (newStore) => {
  const start = async (main, store, more) =>
    startScripts(
      { main: `const r = context.registry();\n${main}` },
      { config: { store, ...more }, scripts: { registry: { n: {}, brief: { ttl: '300ms' } }, limits: LOOSE } },
    );

  test('saves, compares versions, deletes and expires', async () => {
    const cases = [
      ["r.get('n', 'k')", null],
      ["(r.save('n', 'k', { a: 'é' }), r.get('n', 'k'))", { a: 'é' }],
      ["r.get('brief', 'k')", null],
      ["r.saveVersion('n', 'k', 'x', 'other')", '!The entry has another version by now.'],
      ["r.saveVersion('n', 'k', 'x', r.getVersion('n', 'absent').version)", '!The entry has another version by now.'],
      ["(r.saveVersion('n', 'k', 'new', r.getVersion('n', 'k').version), r.get('n', 'k'))", 'new'],
      ["(r.saveVersion('n', 'k', 'any', ''), r.get('n', 'k'))", 'any'],
      ["(r.delete('n', 'k'), r.get('n', 'k'))", null],
      ["r.get('constructor', 'k')", '!That namespace is not under scripts.registry.'],
    ];
    const main = `if (context.getValue('a')) return { value: String(r.get('brief', 'b')) };\nr.save('brief', 'b', 1);\n${trying(...cases.map(([code]) => code))}`;
    const { value } = await start(main, await newStore());
    expect(JSON.parse(await value())).toEqual(cases.map(([, expected]) => expected));
    await expect.poll(() => value({ a: 'x' }), { timeout: 10_000 }).toBe('null');
  });

  test('gives each of many posts to two replicas a number of its own', async () => {
    const main =
      "for (;;) { const { data, version } = r.getVersion('n', 'c'); try { r.saveVersion('n', 'c', data + 1, version); return { value: data + 1 }; } catch {} }";
    const store = await newStore();
    const replicas = [await start(main, store), await start(main, store)];
    const numbers = await Promise.all(Array.from({ length: 30 }, (_, index) => replicas[index % 2].value()));
    expect(numbers.map(Number).sort((a, b) => a - b)).toEqual(Array.from({ length: 30 }, (_, index) => index + 1));
  });

  test('is sealed anew when the secret is rotated', async () => {
    const [store, secret] = [await newStore(), 'a newer secret for the tests'];
    await (await start("r.save('n', 'k', 'kept');", store)).value();
    await start('', store, { secret: [secret, SECRET] });
    const { value } = await start("return { value: r.get('n', 'k') };", store, { secret });
    await expect.poll(() => value(), { timeout: 10_000 }).toBe('kept');
  });
});
