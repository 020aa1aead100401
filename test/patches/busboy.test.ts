import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { finished } from 'node:stream/promises';
import busboy from 'busboy';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { feedInspected } from '../../services/sink/read/busboy-patch.ts';

const require = createRequire(import.meta.url);

const part = (disposition, more = '', value = 'x') =>
  `--b\r\nContent-Disposition: ${disposition}\r\n${more}\r\n${value}\r\n`;
const NOT_UTF_8 = part('form-data; name="a"', 'Content-Type: text/plain; charset=utf-8\r\n', 'caf\xe9');

const plain = (form, body) => form.end(body);
const patched = (form, body, events) => feedInspected(form, body, (headers) => events.push({ ...headers }));

async function eventsOf(feed, ...parts) {
  const events = [];
  const form = busboy({ headers: { 'content-type': 'multipart/form-data; boundary=b' }, defCharset: 'latin1' });
  form.on('field', (name, value) => events.push(['field', name, value]));
  form.on('file', (name, stream, { filename }) => {
    events.push(['file', name, filename]);
    stream.resume();
  });
  feed(form, Buffer.from(`${parts.join('')}--b--\r\n`, 'latin1'), events);
  await finished(form);
  return events;
}

describe('the patch holds', () => {
  test.each(['', 'A preamble\r\n'])("each part's headers come just before its event, after %j", async (preamble) => {
    const parts = [
      part('form-data; name="a"', 'X-Other: 1\r\n'),
      part('form-data; name="b"; filename="f"'),
      part('attachment'),
      part('form-data; name="c"'),
    ];
    expect(await eventsOf(patched, preamble, ...parts)).toEqual([
      { 'content-disposition': ['form-data; name="a"'], 'x-other': ['1'] },
      ['field', 'a', 'x'],
      { 'content-disposition': ['form-data; name="b"; filename="f"'] },
      ['file', 'b', 'f'],
      { 'content-disposition': ['attachment'] },
      { 'content-disposition': ['form-data; name="c"'] },
      ['field', 'c', 'x'],
    ]);
  });

  test('a part that names a character set keeps its bytes', async () => {
    expect(await eventsOf(patched, NOT_UTF_8)).toEqual([
      expect.objectContaining({ 'content-type': ['text/plain; charset=utf-8'] }),
      ['field', 'a', 'caf\xe9'],
    ]);
  });

  test('the warm-up takes busboy through the headers of a part', async () => {
    // It runs once, so this takes a copy that no other test has used.
    const { warmUpBusboy } = await import('../../services/sink/read/busboy-patch.ts?unused');
    // busboy looks for a listener once it has parsed them.
    const listenerCount = vi.spyOn(require('busboy/lib/types/multipart.js').prototype, 'listenerCount');
    onTestFinished(() => listenerCount.mockRestore());
    warmUpBusboy();
    expect(listenerCount).toHaveBeenCalledWith('field');
  });
});

describe('the patch is still needed: busboy alone', () => {
  test('loses bytes that are not of the character set', async () => {
    expect(await eventsOf(plain, NOT_UTF_8)).toEqual([['field', 'a', 'caf\ufffd']]);
  });

  test('drops a part that it cannot name', async () => {
    expect(await eventsOf(plain, part('attachment'))).toEqual([]);
  });

  test('takes an untouched file input for a field', async () => {
    expect(await eventsOf(plain, part('form-data; name="a"; filename=""', '', ''))).toEqual([['field', 'a', '']]);
  });

  // Only time would show the warm-up's effect, so this looks for its cause. If that has gone, measure again.
  test.each([
    ['lib/types/multipart.js', 'this.header[this.name] = '],
    ['lib/utils.js', 'params[name] = '],
  ])('stores by computed name in %s', (file, statement) => {
    expect(readFileSync(require.resolve(`busboy/${file}`), 'utf8')).toContain(statement);
  });
});
