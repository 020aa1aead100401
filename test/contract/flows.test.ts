import { describe, expect, test } from 'vitest';
import { formsink } from '../support/cli.ts';
import { BROWSER } from '../support/client.ts';
import { exampleFiles, startExample } from '../support/examples.ts';
import { sendStep, startFlow, stepsOf, undoOf } from '../support/flows.ts';
import { problemsOf } from '../support/forms.ts';
import { expectError } from '../support/sink.ts';
import { startTarget } from '../support/target.ts';

const LINES = { lines: { fields: { sku: {}, count: { type: 'integer' } } } };
const rows = (...skus) => Object.fromEntries(skus.map((sku, index) => [`lines[${index}].sku`, sku]));

describe("the docs' example", () => {
  async function start() {
    const target = await startTarget();
    target.reply = ({ url, body }) => ({
      status: url.includes('nobody') ? 404 : body.includes('bad') ? 409 : 200,
      body: url.includes('customers') ? '{"id":"c\\"1"}' : '{"id":7}',
    });
    const sink = await startExample(exampleFiles('flows'), { SHOP_URL: target.url });
    const post = (email, ...skus) =>
      sink.raw(
        JSON.stringify({ email, lines: skus.map((sku) => ({ sku, quantity: 2 })) }),
        { 'content-type': 'application/json' },
        '/forms/order',
      );
    return {
      ...sink,
      target,
      post,
      calls: () => target.requests.map(({ method, url, body }) => `${method} ${url} ${body}`.trim()),
    };
  }

  test('looks up, creates and adds', async () => {
    const { post, calls } = await start();
    const answer = await post('a@example.org', 'A/1', 'B');
    expect(answer.json).toMatchObject({ status: 'success', resultAttributeData: { orderNumber: '7' } });
    expect(answer.text).not.toContain('c\\"1');
    expect(calls()).toEqual([
      'GET /api/customers/a%40example.org',
      'POST /api/orders {"customer":"c\\"1"}',
      'POST /api/orders/7/lines {"sku":"A/1","quantity":2}',
      'POST /api/orders/7/lines {"sku":"B","quantity":2}',
    ]);
  });

  test('tells of an unknown customer at the field', async () => {
    const answer = await (await start()).post('nobody@example.org', 'A');
    expect([answer.status, problemsOf(answer), stepsOf(answer)]).toEqual([
      422,
      ['email: notFound'],
      ['customer failed', 'order notRun', 'line notRun'],
    ]);
  });

  test('undoes in reverse', async () => {
    const { post, calls } = await start();
    const answer = await post('a@example.org', 'A', 'bad', 'C');
    expectError(answer, 424, 'target_rejected');
    expect(stepsOf(answer)).toEqual([
      'customer done',
      'order undone',
      'line[0] undone',
      'line[1] failed',
      'line[2] notRun',
      'line[0]/undo done',
      'order/undo done',
    ]);
    expect(calls().slice(-2)).toEqual(['DELETE /api/orders/7/lines/A', 'DELETE /api/orders/7']);
  });

  test('is checked, tested and previewed without a write', { tags: 'slow' }, async () => {
    const { folder, calls } = await start();
    expect(await formsink(folder, 'check')).toMatchObject({ code: 0, stderr: '' });
    expect((await formsink(folder, 'test')).stdout).toContain('1 passed, 0 failed');
    const { stdout } = await formsink(
      folder,
      'preview',
      'order',
      'email=a@example.org',
      'lines[0].sku=A1',
      'lines[0].quantity=2',
      'order.id=9',
    );
    expect(stdout).toMatch(/^# order\nPOST .*# line\[0\]\nPOST \S+\/orders\/9\/lines\n.*"sku":"A1"/s);
    expect(calls()).toEqual(['GET /api/customers/a%40example.org']);
  });
});

describe('a failure', () => {
  test('after a write is partial, in JSON and on the page', async () => {
    const { submit, answers } = await startFlow({
      steps: ['a', 'b', 'c'].map((name) => sendStep(name)),
      result: { first: 'a.id' },
    });
    answers.b = { status: 400 };
    const answer = await submit();
    expectError(answer, 424, 'partial_failure', /^b failed: .* Carried out: a\.$/);
    expect([stepsOf(answer), answer.json.resultAttributeData]).toEqual([
      ['a done', 'b failed', 'c notRun'],
      { first: '1' },
    ]);
    expect((await submit({}, BROWSER)).text).toContain('Only a part of your submission');
  });

  test('of a write that the flow goes on after is no success, but that of a read is a warning', async () => {
    const read = { name: 'r', read: { target: 'shop', path: ['r'], profile: 'order' }, onError: 'continue' };
    const { submit, answers } = await startFlow({
      steps: [read, sendStep('a', [], { onError: 'continue' }), sendStep('b', [], { when: 'isEmpty(r)' })],
    });
    answers.r = { status: 500 };
    expect((await submit()).json).toMatchObject({ status: 'success', warnings: [expect.stringContaining('r failed')] });
    answers.a = { status: 400 };
    const answer = await submit();
    expect([answer.json.code, stepsOf(answer)]).toEqual(['partial_failure', ['r failed', 'a failed', 'b done']]);
  });

  test('with an unknown outcome undoes nothing', async () => {
    const { submit, answers, calls } = await startFlow({
      steps: [sendStep('a', [], undoOf('a')), sendStep('b', [], { onError: 'undo' })],
    });
    answers.b = (_request, response) => void response.destroy();
    expectError(await submit(), 424, 'partial_failure', /Carried out: a\. Perhaps carried out: b\./);
    expect(calls()).toEqual(['POST a', 'POST b']);
  });

  test('of an undo leaves its step, and those before it, standing', async () => {
    const { submit, answers } = await startFlow({
      steps: [sendStep('a', [], undoOf('a')), sendStep('b', [], undoOf('b')), sendStep('c', [], { onError: 'undo' })],
    });
    Object.assign(answers, { c: { status: 400 }, 'b/2': { status: 409 } });
    const answer = await submit();
    expect([answer.json.code, stepsOf(answer)]).toEqual([
      'partial_failure',
      ['a done', 'b done', 'c failed', 'b/undo failed'],
    ]);
  });

  test('to read a reply stops the steps that need it', async () => {
    const { submit, answers, calls } = await startFlow({
      steps: [sendStep('a'), sendStep('b', ['a.id'])],
      result: { id: 'a.id' },
    });
    answers.a = { body: '<oops' };
    expectError(await submit(), 424, 'partial_failure', /a gave no id/);
    expect(calls()).toEqual(['POST a']);
  });
});

test('when is asked for each row, and a forEach past the limit makes no call', async () => {
  const steps = [
    sendStep('a', ['item.sku'], { forEach: 'lines', when: 'item.sku != "no"' }),
    sendStep('b', [], { when: 'a > 1' }),
  ];
  const { submit, calls } = await startFlow({ fields: LINES, steps }, { config: { limits: { calls: 3 } } });
  expect(stepsOf(await submit(rows('x', 'no')))).toEqual(['a[0] done', 'b skipped']);
  expectError(await submit(rows('1', '2', '3', '4')), 413, 'too_large', /limits.calls/);
  expect(calls()).toEqual(['POST a x']);
});

test.each([
  ['inner', ['a=1', 'a=2']],
  ['left', ['a=1', 'a=2', 'b=']],
  ['full', ['a=1', 'a=2', 'b=', 'c=3']],
])('a %s join of a group and a list', async (type, expected) => {
  const operations = [
    { action: 'addChild', attribute: 'order', field: 'both', template: '<f>${item.sku}=${item.price}</f>' },
  ];
  const steps = [
    { name: 'prices', read: { list: 'prices', parameters: { q: '{shop}' } } },
    { name: 'both', join: { left: 'lines', right: 'prices', on: 'sku', type } },
    sendStep('out', [], { send: { operations } }),
  ];
  const { submit, answers, calls } = await startFlow(
    { fields: { ...LINES, shop: {} }, steps },
    {
      config: ({ url }) => ({
        lists: { prices: { source: `${url}/api/prices?q={q}`, profile: 'price', parameters: { q: {} } } },
      }),
      files: {
        'profiles/p.properties':
          'p.Name=price\np.Escape=xml\np.ListItemSelection=//p\np.ItemAttribute.sku=@s\np.ItemAttribute.price=.',
      },
    },
  );
  answers['prices?q=a%26b'] = { body: '<l><p s="a">1</p><p s="a">2</p><p s="c">3</p></l>' };
  await submit({ ...rows('a', 'b'), shop: 'a&b' });
  expect(calls().at(-1)).toBe(['POST out', ...expected].join(' '));
});

describe('another form', () => {
  const inner = {
    public: false,
    fields: { price: { type: 'money', max: '10' }, ...LINES },
    steps: [sendStep('a', ['price'], undoOf('a')), sendStep('each', ['item.sku'], { forEach: 'lines' })],
    result: { id: 'a.id' },
  };
  const outer = {
    fields: { amount: { type: 'number' }, ...LINES },
    steps: [
      { name: 'sub', form: { name: 'inner', fields: { price: 'amount', lines: 'lines' } } },
      sendStep('b', ['sub.id'], { onError: 'undo' }),
    ],
  };
  const start = () => startFlow(outer, { files: { 'forms/inner.yaml': inner } });

  test('gets values and rows, and gives its result', async () => {
    const { submit, calls } = await start();
    expect(stepsOf(await submit({ amount: '1.50', ...rows('x') }))).toEqual([
      'sub/a done',
      'sub/each[0] done',
      'b done',
    ]);
    expect(calls()).toEqual(['POST a 1.50', 'POST each x', 'POST b 1']);
  });

  test("keeps its own rules, and is undone with its caller's steps", async () => {
    const { submit, answers, calls } = await start();
    expect(problemsOf(await submit({ amount: '11' }))).toEqual(['amount: max']);
    answers.b = { status: 400 };
    expectError(await submit({ amount: '1' }), 424, 'target_rejected');
    expect(calls().at(-1)).toBe('DELETE a/1');
  });

  test('that is not public has no URL', async () => {
    const { sink } = await start();
    expect([(await sink.get('/forms/inner')).status, (await sink.post({}, { path: '/forms/inner' })).status]).toEqual([
      404, 404,
    ]);
  });

  test('without steps gives what it reads', async () => {
    const steps = [{ name: 'sub', form: { name: 'plain' } }, sendStep('b', ['sub.id'])];
    const { submit, calls } = await startFlow({ steps }, { files: { 'forms/plain.yaml': sendStep('a').send } });
    await submit();
    expect(calls()).toEqual(['POST a', 'POST b 1']);
  });
});

test('a queued step makes the result queued, and arrives', async () => {
  const { submit, calls, log } = await startFlow(
    { steps: [sendStep('a'), sendStep('mail', ['a.id'], { send: { target: 'later' } })] },
    {
      config: ({ url }) => ({
        targets: { shop: { url: `${url}/api/` }, later: { url: `${url}/api/`, delivery: 'queued' } },
      }),
    },
  ).then((flow) => ({ ...flow, log: flow.sink.log }));
  const answer = await submit();
  expect([answer.status, stepsOf(answer), answer.json.deliveryId]).toEqual([
    202,
    ['a done', 'mail queued'],
    answer.json.steps[1].deliveryId,
  ]);
  await expect.poll(calls, { timeout: 10_000 }).toEqual(['POST a', 'POST mail 1']);
  expect(log.find(({ msg }) => msg === 'submission').steps).toEqual(['a done', 'mail queued']);
});
