import { describe, expect, test } from 'vitest';
import { MULTIPART, multipart, pairs } from '../support/client.ts';
import { order } from '../support/project.ts';
import { expectError, op, startShop } from '../support/sink.ts';

const bytes = (hex) => Buffer.from(hex, 'hex');
const note = (text) => order(`<note>${text}</note>`);
const FILE = '<file name="${filename}" type="${contentType}">${value}</file>';

describe('the character set', () => {
  test.each([
    ['_charset_, even after the field', bytes('cff0e8'), 'cp1251', '', 'При'],
    ['a WHATWG label', bytes('80e9'), 'ISO-8859-1', '', '€é'],
    ['multi-byte', bytes('93fa967b'), 'Shift_JIS', '', '日本'],
    [
      "the part's own first",
      { bytes: bytes('bf'), type: 'text/plain; charset=iso-8859-2' },
      'cp1251',
      '; charset=koi8-r',
      'ż',
    ],
    ["the part's own, in UTF-16", { bytes: bytes('7c01'), type: 'text/plain; charset=utf-16le' }, undefined, '', 'ż'],
    ["_charset_ before the request's", bytes('cf'), 'cp1251', '; charset=koi8-r', 'П'],
    ["the request's, where _charset_ is empty", bytes('f0'), '', '; charset=koi8-r', 'П'],
    ['UTF-8, with a real U+FFFD and U+FEFF kept', '\ufeff\ufffd😀', undefined, '', '\ufeff\ufffd😀'],
  ])('is %s', async (_, value, _charset_, parameter, expected) => {
    const { sent } = await startShop();
    expect(
      await sent({ ...op('set', 'note', value), _charset_ }, { headers: { 'content-type': MULTIPART + parameter } }),
    ).toBe(note(expected));
  });

  test('applies to a urlencoded post, names included', async () => {
    const { sink, form } = await startShop();
    const body = `${new URLSearchParams(pairs(form({})))}&ddc.passback.%E8%EC%FF=%CF%F0%E8&_charset_=windows-1251`;
    expect((await sink.raw(body, { 'content-type': 'application/x-www-form-urlencoded' })).json.passbackData).toEqual({
      имя: 'При',
    });
  });

  test.each([
    [bytes('63e9'), undefined],
    [bytes('eda080'), undefined],
    [bytes('93'), 'shift_jis'],
    [{ bytes: bytes('ff'), type: 'text/plain; charset=utf-8' }, 'latin1'],
    [{ bytes: 'a', type: 'text/plain; charset=klingon' }, undefined],
  ])('must fit the bytes, or the field is named: %j', async (value, _charset_) => {
    const { post } = await startShop();
    const answer = await post({ ...op('set', 'note', value), _charset_, 'ddc.passback.a': '1' });
    expectError(answer, 400, 'bad_form', /ddc\.itemattribute\.value\.set-note/);
    expect(answer.json.passbackData).toEqual({ a: '1' });
  });

  test('must be known, and named once', async () => {
    const { post } = await startShop();
    expectError(await post({ _charset_: 'klingon' }), 400, 'bad_form', /_charset_.*klingon/);
    expectError(await post({ _charset_: ['utf-8', 'latin1'] }), 400, 'bad_parameter', /twice/);
  });

  test('does not matter in a field that is ignored', async () => {
    expect(await (await startShop()).sent({ submit: bytes('ff00') })).toBe(order());
  });
});

test('line breaks become LF, and other separators stay', async () => {
  const { sent } = await startShop();
  expect(await sent(op('set', 'note', 'a\r\nb\vc\fd\re\u0085f\u2028g\t'))).toBe(
    note('a\nb\nc\nd&#13;e\u0085f\u2028g\t'),
  );
});

test('every field with a forbidden character is named, with its code point', async () => {
  const { post, target } = await startShop();
  const answer = await post({ ...op('set', 'note', 'a\0'), ...op('set', 'id', '\uffff') });
  expectError(answer, 422, 'validation_failed');
  expect(answer.json.errors).toEqual([
    { field: 'ddc.itemattribute.value.set-note', code: 'character', message: 'The character U+0000 is not allowed.' },
    { field: 'ddc.itemattribute.value.set-id', code: 'character', message: 'The character U+FFFF is not allowed.' },
  ]);
  expectError(await post(op('set', 'note,valueType=uri', 'data:,%1B')), 422, 'validation_failed', /U\+001B/);
  expect(target.requests).toEqual([]);
});

describe('an upload', () => {
  test.each([
    [
      'is base64',
      { bytes: bytes('00ff0d0a'), filename: 'żółw.png', type: 'image/png' },
      'name="żółw.png" type="image/png">AP8NCg==</file>',
    ],
    [
      'loses its path, and gets its quotes back',
      { bytes: 'a', filename: 'C:\\Users\\%22a%22&.txt' },
      'name="&quot;a&quot;&amp;.txt" type="application/octet-stream">YQ==</file>',
    ],
    ['may be empty', { bytes: '', filename: 'a', type: 'text/plain' }, 'name="a" type="text/plain"></file>'],
  ])('%s', async (_, file, expected) => {
    expect(await (await startShop()).sent(op('addChild', 'order', file, FILE))).toContain(expected);
  });

  test('has its name decoded by _charset_, even where a byte looks like a backslash', async () => {
    const { sent } = await startShop();
    expect(
      await sent({
        ...op('set', 'note', { bytes: 'a', filename: bytes('955c2e61') }, '${filename}'),
        _charset_: 'shift_jis',
      }),
    ).toBe(note('表.a'));
  });

  test('may be named by filename*', async () => {
    const { sink, form, target } = await startShop();
    const body = multipart(form(op('set', 'note', { bytes: 'a', filename: 'X' }, '${filename}')));
    await sink.raw(body.toString().replace('filename="X"', "filename*=UTF-8''%C5%BC.txt"), {
      'content-type': MULTIPART,
    });
    expect(target.last.body).toContain('<note>ż.txt</note>');
  });

  test('is skipped when the input was not touched', async () => {
    expect(
      await (await startShop()).sent(op('set', 'note', { bytes: '', filename: '', type: 'application/octet-stream' })),
    ).toBe(order());
  });

  test('is decoded with valueEncoding=text, or refused if it is not text', async () => {
    const { sent, post } = await startShop();
    const upload = (content) => op('set', 'note,valueEncoding=text', { bytes: content, filename: 'a.txt' });
    expect(await sent(upload(Buffer.from('\ufeffż\r\n', 'utf16le')))).toBe(note('ż\n'));
    expectError(await post(upload(bytes('89504e47'))), 400, 'bad_form', /set-note is not text/);
  });
});

test.each([
  ['has no boundary', (body) => body, 'multipart/form-data'],
  ['is empty', () => ''],
  ['ends in a field', (body) => body.slice(0, 100)],
  ['ends in a file', (body) => body.slice(0, body.indexOf('content') + 3)],
  ['has a broken header', (body) => body.replace('Content-Disposition:', 'Content Disposition')],
  ['has a part without a name', (body) => body.replace('; name="ddc.profile.in"', '')],
  ['has a part that is not form data', (body) => body.replace('form-data; name="ddc.profile.in"', 'inline')],
  ['is transfer-encoded', (body) => body.replace('"\r\n\r\n', '"\r\nContent-Transfer-Encoding: base64\r\n\r\n')],
])('a multipart body that %s is refused whole', async (_, damage, type = MULTIPART) => {
  const { sink, form, target } = await startShop();
  const body = multipart(form(op('set', 'note', { bytes: 'content', filename: 'a' }))).toString();
  expectError(await sink.raw(damage(body), { 'content-type': type }), 400, 'bad_form');
  expect(target.requests).toEqual([]);
});
