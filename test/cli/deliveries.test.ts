import { expect, test } from 'vitest';
import { formsink } from '../support/cli.ts';
import { orderProject, writeFiles } from '../support/project.ts';
import { inTurn, RESET, startQueue } from '../support/queue.ts';

test('deliveries are listed, shown, retried and discarded, singly and in bulk', async () => {
  const { queue, settles, target, folder, notes } = await startQueue();
  const cli = (...args) => formsink(folder, 'deliveries', ...args);
  expect((await cli('list')).stdout).toBe('No deliveries.\n');
  target.reply = inTurn({ status: 400 }, { status: 400 }, RESET, {});
  const [first, second, unsure, done] = [
    await queue('one'),
    await queue('two'),
    await queue('three'),
    await queue('four'),
  ];
  await settles(done).toBe('delivered');

  expect((await cli('list', '--state', 'failed')).stdout).toMatch(
    new RegExp(`^ID .*\n${second} +failed +shop .* rejected \\(400\\)\n${first} .*\n$`),
  );
  expect(JSON.parse((await cli('list', '--json', '--limit', '1')).stdout)).toMatchObject([
    { id: done, state: 'delivered' },
  ]);
  const shown = (await cli('show', unsure)).stdout;
  expect([JSON.parse(shown).attempts, shown.includes('three')]).toEqual([
    [expect.objectContaining({ outcome: 'unknown', reason: 'ECONNRESET' })],
    false,
  ]);
  expect(JSON.parse((await cli('show', unsure, '--payload')).stdout).request).toContain('<note>three</note>');

  for (const wrong of [['retry'], ['discard', '--target', 'shop'], ['retry', 'none']])
    expect((await cli(...wrong)).code).toBe(2);
  expect(await cli('retry', done)).toMatchObject({ code: 1, stderr: expect.stringContaining('has been delivered') });
  expect((await cli('retry', '--state', 'failed', '--target', 'shop')).stdout).toBe('2 set to be sent again.\n');
  await settles(second).toBe('delivered');
  expect((await cli('discard', unsure)).stdout).toBe('1 discarded.\n');
  expect([notes().slice(4), (await cli('show', unsure)).code]).toEqual([['one', 'two'], 2]);
});

test('the list tells of deliveries whose target is gone', async () => {
  const { queue, target, folder } = await startQueue(undefined, { retry: ['1h'] });
  target.reply = { status: 503 };
  await queue('one');
  expect((await formsink(folder, 'deliveries', 'list')).stderr).toBe('');
  writeFiles(folder, orderProject(target.url, { targets: { other: { url: `${target.url}/other` } } }));
  expect((await formsink(folder, 'deliveries', 'list')).stderr).toMatch(/shop is no longer in the configuration/);
});
