import { setImmediate as endOfTurn } from 'node:timers/promises';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { MemoryBudget } from '../../shared/base/memory/budget.ts';
import { bytesWritten } from '../../shared/base/text/long-texts.ts';
import { jsonFormat } from '../../shared/content/document/json/json-format.ts';
import { xmlFormat } from '../../shared/content/document/xml/xml-format.ts';

const MB = 1024 * 1024;
const REFUSAL = { code: 'overloaded', details: { reason: 'limits.memory' } };

/** A budget of 80 MB, of which `first` holds `held`, while `second` has gone past it. */
function crowded(held = 80, patience = 60_000) {
  const budget = new MemoryBudget(80 * MB, patience);
  const [first, second, third] = [budget.share(), budget.share(), budget.share()];
  expect([first.take(held * MB), second.take(500 * MB)]).toEqual([undefined, undefined]);
  return { budget, first, second, third };
}

const hasSettled = (promise) => Promise.race([promise.then(() => true), endOfTurn(false)]);

describe('the memory budget', () => {
  test('lets one share go past it, and the next when that has ended', () => {
    const { first, second, third } = crowded();
    expect([third.take(1), first.take(1), second.take(MB)]).toMatchObject([REFUSAL, REFUSAL, undefined]);
    second.keepOnly(0);
    expect([third.take(500 * MB), first.take(1)]).toMatchObject([undefined, REFUSAL]);
  });

  test('gives room to those that wait, the oldest first', async () => {
    const { budget, first, third } = crowded();
    const [older, younger] = [third.reserve(50 * MB), budget.share().reserve(50 * MB)];
    expect(await hasSettled(older)).toBe(false);
    first.keepOnly(0);
    expect([await hasSettled(older), await hasSettled(younger)]).toEqual([true, false]);
    third.keepOnly(0);
    await younger;
  });

  test('lets them wait for as long as the line moves', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    onTestFinished(() => void vi.useRealTimers());
    const { budget, second, third } = crowded(80, 1000);
    const both = Promise.all([third.reserve(MB), budget.share().reserve(MB)]);
    for (const ahead of [second, third]) {
      vi.advanceTimersByTime(900);
      ahead.keepOnly(0);
    }
    await expect(both).resolves.toHaveLength(2);
  });

  test('keeps its last eighth from large work that can wait', async () => {
    const { budget, first, third } = crowded(70);
    const large = third.reserve(2 * MB);
    expect([await hasSettled(large), await hasSettled(budget.share().reserve(MB))]).toEqual([false, true]);
    first.keepOnly(0);
  });

  test('refuses one that has waited in vain, but neither small work nor work that insists', async () => {
    const { first, third } = crowded(80, 1);
    await expect(third.reserve(MB)).rejects.toMatchObject(REFUSAL);
    await third.reserve(64 * 1024);
    await third.insist(80 * MB, 1);
    first.keepOnly(0);
    expect(first.held + third.held).toBe(80 * MB);
  });

  test('lets none go past it while unsent answers overfill it', () => {
    const { second, third } = crowded();
    second.keepOnly(MB);
    expect(third.take(1)).toMatchObject(REFUSAL);
    second.keepOnly(0);
    expect(third.take(1)).toBeUndefined();
  });

  test('gets back what was borrowed, and nothing is taken after the end', async () => {
    const share = new MemoryBudget(80 * MB).share();
    share.take(MB);
    await Promise.all([50, 60].map((size) => share.borrowing(() => share.reserve(size * MB))));
    expect(share.held).toBe(MB);
    share.keepOnly(0);
    share.take(MB);
    expect(share.held).toBe(0);
  });
});

test('long texts that are set aside come out in their places', () => {
  const [a, b] = ['a', 'Ł😀'].map((text) => text.repeat(70_000));
  const write = (setAside) => `${setAside(a)}0${setAside('1')}ł${setAside(b)}${setAside(a)}`;
  expect(bytesWritten(write).equals(Buffer.from(write((text) => text)))).toBe(true);
});

describe('a document that is read in steps', () => {
  const limits = { depth: 9, nodes: 1e6, field: 1e6 };
  const finish = (steps) => {
    for (let count = 0; ; count += 1) {
      const { done, value } = steps.next();
      if (done) return { count, text: value.serialise() };
    }
  };
  // Of odd length, so that the steps end at every place in it.
  const piece = '<x:a k="😀&amp;">b\r\n&e;<![CDATA[<]]><!--c--><d/></x:a>';
  const xml = `<!DOCTYPE r [<!ENTITY e "<e/>">]><r xmlns:x="urn:x"><s>${piece.repeat(12_000)}</s></r>`;

  test.each([
    ['XML', xmlFormat, xml, 60],
    ['JSON', jsonFormat, `{"a":[${'1.0,{"b":"Ł"},'.repeat(20_000)}[]],"c":1,"c":2}`, 10],
  ])('is the same %s as one read at once', (_, format, text, fewestSteps) => {
    const stepped = finish(format.readInSteps(text, limits));
    expect(stepped.text === format.compile(text, limits, true)().serialise()).toBe(true);
    expect(stepped.count).toBeGreaterThan(fewestSteps);
  });

  test('names the place of a late mistake', () => {
    expect(() => finish(xmlFormat.readInSteps(`<r>${'<a/>\n'.repeat(30_000)}</b>`, limits))).toThrow(
      expect.objectContaining({ position: expect.objectContaining({ line: 30_001 }) }),
    );
  });
});
