import { expect, onTestFinished, test, vi } from 'vitest';
import { Store } from '../../shared/io/store/store.ts';
import { eventually } from '../support/cli.ts';
import { startQueue } from '../support/queue.ts';
import { startSink } from '../support/sink.ts';
import { describeOnStores } from '../support/stores.ts';
import { latch } from '../support/target.ts';

const ANSWERS = {
  claim: (answer) => Array.isArray(answer) && Boolean(answer[0]?.lease),
  payload: (answer) => typeof answer?.sealed === 'string',
};

/** Keeps the store's first such answer from whoever asked, until it is released. */
function holdAnswer(matches) {
  const { use } = Store.prototype;
  const { opened, open } = latch();
  const hold = { isHeld: false, release: open };
  const spy = vi.spyOn(Store.prototype, 'use').mockImplementation(async function (work) {
    const answer = await use.call(this, work);
    if (hold.isHeld || !matches(answer)) return answer;
    hold.isHeld = true;
    await opened;
    return answer;
  });
  onTestFinished(() => {
    open();
    spy.mockRestore();
  });
  return hold;
}

describeOnStores('a courier that is held up past its lease', (newStore) => {
  test.each([
    ['does not send a POST that has been called uncertain', 'claim', 'post', 'uncertain', ['later']],
    ['does not send a PUT over a later one', 'payload', 'put', 'delivered', ['held', 'later']],
  ])('%s', { tags: 'slow' }, async (_, answer, method, state, sent) => {
    const { queue, settles, status, notes, folder, sink } = await startQueue(await newStore(), { timeout: '2s' });
    const hold = holdAnswer(ANSWERS[answer]);
    const held = await queue('held', { 'ddc.method': method });
    await eventually(() => hold.isHeld).toBe(true);
    const other = await startSink(folder);
    await settles(await queue('later', { 'ddc.method': method })).toBe('delivered');
    const before = await status(held);

    hold.release();
    // Closing waits for the courier's calls.
    await sink.app.close();
    expect([before.state, notes()]).toEqual([state, sent]);
    expect((await other.get(`/deliveries/${held}`)).json).toEqual(before);
    expect(sink.log.map(({ msg }) => msg)).toContain('attempt not recorded: its lease had run out');
  });
});
