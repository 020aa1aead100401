import fc from 'fast-check';
import { expect, test } from 'vitest';
import { condition } from '../../shared/content/expression/parse-condition.ts';
import { holds } from '../../shared/content/validation/condition.ts';
import { seeded, textFrom } from '../support/seeded.ts';

const VALUES = {
  on: ['true'],
  off: ['false'],
  price: ['9.50'],
  zip: ['01109'],
  day: ['2026-03-01'],
  tags: ['a', 'b'],
  'first-name': ['x'],
};
const facts = {
  valuesOf: (name) => (Object.hasOwn(VALUES, name) ? VALUES[name] : []),
  isVisible: (name) => name !== 'gone',
};

test.each([
  ...[
    'getValue("on") == "true"',
    "on === true && off !== 'true'",
    'on && !off',
    'off || (on && zip)',
    'getValue("first-name")',
  ].map((text) => [text, true]),
  ...[
    'price == 9.5',
    'price < 10',
    'price >= 9.5',
    'price > -1',
    'day < "2026-10-01"',
    'contains(tags, "a")',
    'isEmpty("none")',
    'none == ""',
  ].map((text) => [text, true]),
  ...[
    'off',
    'none',
    'none < 1',
    'none >= 0',
    'day > 5',
    'zip == "1109"',
    'price > 9.5',
    'contains(tags, "c")',
    'isVisible("gone")',
    'isEmpty(zip)',
  ].map((text) => [text, false]),
])('%s is %s', (text, expected) => expect(holds(condition.parse(text), facts)).toBe(expected));

test.each([
  '',
  'a = 1',
  'a[b]',
  'isEmpty(a).b',
  'a[0]',
  'a + 1',
  'a ? b : c',
  'this',
  'a b',
  'eval("1")',
  'a.constructor("1")()',
  'getValue()',
  'contains(a)',
  '"open',
  '1e3',
  '-a',
])('%j is refused', (text) =>
  expect(condition.safeParse(text).error.issues[0].message).toMatch(/^Not a valid condition: ./),
);

test('any text is either refused or can be evaluated', () => {
  const pieces = [
    'on',
    'price',
    '"a"',
    '1',
    '-',
    '!',
    '(',
    ')',
    ',',
    ' == ',
    ' < ',
    ' && ',
    'getValue(',
    'contains(',
    '.',
  ];
  fc.assert(
    fc.property(textFrom(pieces), (text) => {
      const { data = false } = condition.safeParse(text);
      expect(holds(data, facts)).toBeTypeOf('boolean');
    }),
    seeded(3000),
  );
});
