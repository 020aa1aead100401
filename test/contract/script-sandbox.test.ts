/** @module-tag slow */
import { expect, onTestFinished, test, vi } from 'vitest';
import { inspect, orderProject } from '../support/project.ts';
import { startScripts, trying } from '../support/scripts.ts';
import { expectError } from '../support/sink.ts';

// The time limit is on the wall clock, so it is short only where a test waits for it.
const oneThread = (time = '15s') => ({ scripts: { limits: { threads: 1, time } } });

test('a script sees nothing of the process', async () => {
  const names = ['process', 'require', 'fetch', 'setTimeout', 'Buffer', 'WebAssembly', 'std', 'os', 'host', 'console'];
  const { value } = await startScripts({
    main: trying(...names.map((name) => `typeof ${name}`), "context.getValue.constructor('return typeof process')()"),
  });
  expect(new Set(JSON.parse(await value()))).toEqual(new Set(['undefined']));
});

test('nothing outlives a run, and an inner script shares nothing with its caller', async () => {
  const probe = '[typeof leaked, typeof [].planted, typeof api.planted].join()';
  const { value } = await startScripts(
    {
      main: `const before = ${probe}; leaked = Array.prototype.planted = api.planted = 1; return { value: before + ' ' + context.callService('inner').get(0).get('value') };`,
      inner: `return { value: ${probe} };`,
    },
    oneThread(),
  );
  const clean = 'undefined,undefined,undefined';
  expect([await value(), await value()]).toEqual(Array(2).fill(`${clean} ${clean}`));
});

test.each([
  ['an endless loop', 'for (;;) {}', /limits.time/],
  ['a loop that catches', 'for (;;) try { for (;;) {} } catch {}', /limits.time/],
  ['a loop of calls', "for (;;) context.getValue('a');", /limits.time/],
  ['a slow expression', "/(a+)+$/.test('a'.repeat(60) + '!');", /limits.time/],
  ['one long native step', '[].indexOf.call({ length: 2 ** 50 }, 1);', /limits.time/],
  ['a huge allocation', 'new ArrayBuffer(2 ** 30);', /limits.memory/],
  ['many allocations', 'for (const all = []; ; ) all.push(new Uint8Array(2 ** 20));', /limits.memory/],
  ['many small objects', 'for (let all = {}; ; ) all = { all, more: new Array(999).fill(0) };', /limits.(memory|time)/],
  ['endless recursion', 'const down = () => down() + 1; down();', /stack overflow/],
  ['deep JSON', "JSON.parse('['.repeat(1e6));", /stack overflow|SyntaxError/],
  ['a script that calls itself', "context.callService('main', { a: 'bad' });", /limits.calls|stack overflow/],
  [
    'too many calls, though it catches',
    "for (let i = 0; i < 30; i++) try { api.rest.v1.get('shop'); } catch {}",
    /limits.calls/,
  ],
])('%s fails that submission, and the next is served', async (_, code, cause) => {
  const { submit, value, failures } = await startScripts(
    { main: `if (context.getFirstParameter('a')) { ${code} }\nreturn { value: 'fine' };` },
    oneThread(cause.test('limits.time') ? '400ms' : undefined),
  );
  const [bad, good] = await Promise.all([submit({ a: 'bad' }), value()]);
  expectError(bad, 500, 'script_failed', /^Something went wrong on our side\.$/);
  expect([good, await value(), failures()]).toMatchObject([
    'fine',
    'fine',
    [{ file: 'main.js', error: expect.stringMatching(cause) }],
  ]);
});

test('other submissions go on while one script is stuck', async () => {
  const main =
    "if (context.getFirstParameter('a')) { api.rest.v1.get('shop'); for (;;) {} }\nreturn { value: 'fine' };";
  const { submit, value, calls } = await startScripts({ main }, { scripts: { limits: { time: '5s' } } });
  const stuck = submit({ a: 'x' });
  await expect.poll(calls, { timeout: 10_000 }).toHaveLength(1);
  expect(await Promise.race([stuck, value()])).toBe('fine');
  await stuck;
});

test('waiting for a target is not computing, but the whole run is bounded', async () => {
  const main = "return { value: api.rest.v1.get('shop', { pathParams: [context.getValue('a')] }).status };";
  const { value, answers, failures } = await startScripts(
    { main },
    { scripts: { limits: { time: '200ms', timeout: '3s' } } },
  );
  answers.slow = () => new Promise((resolve) => setTimeout(resolve, 900, {}));
  answers.never = () => undefined;
  expect([await value({ a: 'slow' }), await value({ a: 'never' })]).toEqual(['200', 'script_failed']);
  expect(failures()[0].error).toMatch(/limits.timeout/);
});

test("an error is logged with its file and line, and without the visitor's text", async () => {
  const { submit, failures, sink } = await startScripts({
    main: "try { context.callService('sub/inner', { x: context.getValue('a') }); } catch {}",
    'sub/inner': "\nthrow new Error(context.getFirstParameter('x'));",
  });
  const { text } = await submit({ a: 'private' });
  expect(failures()).toMatchObject([{ file: 'sub/inner.js', line: 3, error: 'Error' }]);
  expect([/private|inner/.test(text), JSON.stringify(sink.log).includes('private')]).toEqual([false, false]);
});

test.each([
  "return 'text';",
  'return [1];',
  'return { value: 0 / 0 };',
  'return Promise.resolve({});',
  'return () => 1;',
])('%s is refused', async (main) => {
  expect(await (await startScripts({ main })).value()).toBe('script_failed');
});

test('Logger masks all that is not marked', async () => {
  const main = `const a = context.getValue('a');
    Logger.info('It\\'s {} and {}', nonsensitive(7), a, { a });
    Logger.warn('Joined ' + a);
    Logger.error(new Error(a));
    for (let i = 0; i < 200; i++) Logger.info('more');`;
  const { submit, sink } = await startScripts({ main });
  await submit({ a: 'private' });
  const lines = sink.log.filter(({ msg }) => msg === 'script log').map(({ text }) => text);
  expect([lines.slice(0, 3), lines.length]).toEqual([["It's 7 and *** ***", '***', '***'], 100]);
});

test('check compiles scripts without running them, and finds what does not exist', async () => {
  const { problems } = await inspect({
    ...orderProject('http://127.0.0.1:1', { forms: 'forms', scripts: { folder: 'scripts', targets: ['shopp'] } }),
    'scripts/loop.js': 'for (;;) {}\nfunction callService() {}',
    'scripts/broken.js': 'function callService() {\n\n  return {;\n}',
    'scripts/none.js': 'function main() {}',
    'forms/f.yaml': {
      target: 'shop',
      fields: { a: { validate: 'lop' } },
      computed: { x: { script: 'loop', parameters: { p: 'y' } } },
    },
    'profiles/p.properties': 'p.Name=p\np.ComputedItemAttribute.x=script:nope',
  });
  expect(problems).toEqual([
    expect.stringMatching(/scripts.targets: .*"shopp"/),
    expect.stringMatching(/^scripts\/broken.js:3: SyntaxError/),
    expect.stringMatching(/^scripts\/none.js:1: .*callService/),
    expect.stringMatching(/^profiles\/p.properties:2: .*"nope"/),
    expect.stringMatching(/fields.a.validate: .*"lop".*"loop"/),
    expect.stringMatching(/computed.x.parameters.p: .*"y"/),
  ]);
});

test('a script that is woken before its answer has come goes on waiting for it', async () => {
  const notify = Atomics.notify;
  const signals = [];
  const spy = vi.spyOn(Atomics, 'notify').mockImplementation((signal, index) => {
    signals.push(signal);
    return notify(signal, index);
  });
  onTestFinished(() => spy.mockRestore());
  const { value, answers } = await startScripts({
    main: "return { value: ['a', 'b'].map((name) => api.rest.v1.get('shop', { pathParams: [name] }).body).join() };",
  });
  answers.a = { body: 'first' };
  answers.b = async () => {
    while (notify(signals[0], 0) === 0) await new Promise(setImmediate);
    return new Promise((resolve) => setTimeout(resolve, 50, { body: 'second' }));
  };
  expect(await value()).toBe('first,second');
});
