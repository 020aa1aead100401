import { expect, test } from 'vitest';
import { textCell } from '../../shared/features/inbox/spreadsheet.ts';
import { hasAddress } from '../../shared/features/inbox/terms.ts';

/** The cell as a spreadsheet gets it, once RFC 4180's quotes are off. */
function entered(text) {
  const cell = textCell(text);
  if (!/[",;\r\n]/.test(cell)) return cell;
  expect(cell).toMatch(/^"([^"]|"")*"$/);
  return cell.slice(1, -1).replaceAll('""', '"');
}

test.each(['', 'Zoë', '42', '-1.5', 'ann1@example.org', 'say "hi", twice', 'one\r\ntwo', 'list:\n- a\n- b'])(
  'a CSV cell leaves %j alone',
  (text) => expect(entered(text)).toBe(text),
);

test.each([
  ...['=1+1', ' =1+1', '+4930123', '-a', '@SUM(A1)', '007', '1.50', '1,5', '1e5', '123456789012'],
  ...['1-2', '1/2', '12:30', '5%', 'March 3', '2026-03-31', 'TRUE', '#N/A', "'a"],
])('a CSV cell keeps %j from being converted or run', (text) => expect(entered(text)).toBe(`="${text}"`));

test.each([
  ['="a"&A1', '="=""a""&A1"'],
  ['=1+1\nb', "'=1+1\nb"],
  ['\t=1+1', "'\t=1+1"],
  ['a;=b', "a;'=b"],
  ['a\n@SUM(A1)', "a\n'@SUM(A1)"],
  [`=${'a'.repeat(9000)}`, `'=${'a'.repeat(9000)}`],
])('a CSV cell guards a formula that has quotes, a separator or no end (%#)', (text, expected) =>
  expect(entered(text)).toBe(expected),
);

test('a CSV cell joins a long text from pieces that Excel takes', () => {
  const text = `=${'😀'.repeat(300)}${'"'.repeat(300)}`;
  const formula = entered(text);
  const pieces = Array.from(formula.matchAll(/"((?:[^"]|"")*)"/g), ([, piece]) => piece);
  expect(formula).toBe(`="${pieces.join('"&"')}"`);
  expect(pieces.join('').replaceAll('""', '"')).toBe(text);
  expect(pieces.filter((piece) => piece.length > 255 || !piece.isWellFormed())).toEqual([]);
});

test.each([
  '_',
  '<_>',
  "'_'",
  '«_»',
  '*_*',
  'mailto:_?subject=a',
  '/?email=_&b',
  'at..._. Bye',
  'a - _ - b',
  'x_ or _',
])('an address is found in %j', (text) =>
  expect(hasAddress([text.replaceAll('_', 'Ann@example.org')], 'ann@example.org')).toBe(true),
);

test.each(['jo_', 'jo._', 'jo+_', 'jo-_', "o'_", 'é_', '_anic', '_.uk', '_-mail.net'])(
  'an address is not found in %j',
  (text) => expect(hasAddress([text.replace('_', 'ann@example.org')], 'ann@example.org')).toBe(false),
);
