import { expect, test } from 'vitest';
import { isOpenApi, readStructured } from '../../../shared/authoring/import/source/structured.ts';

const documentOf = (text, file = 'api') => ({ file, text, url: new URL(`file:///${file}`) });
const read = (text) => readStructured(documentOf(text));

test.each([
  ['JSON', '{\n"a": [\n1,\n{ "b":\n9223372036854775807 }\n],\n"c": 1, "c": 2 }', 5],
  ['YAML', 'a:\n  - 1\n  - x: 0\n    b: 9223372036854775807\nc: 1\nc: 2', 4],
])('%s keeps every digit, knows its lines, and takes the last of a doubled member', (_, text, line) => {
  const node = read(text).get('a').get('1').get('b');
  expect([node.text, node.isNumber, node.place.line]).toEqual(['9223372036854775807', true, line]);
  expect(read(text).get('c').text).toBe('2');
});

test('YAML has aliases and merges, and what is no JSON number stays as written', () => {
  const root = read('base: &b { zip: 01109, on: yes }\nown: { <<: *b, on: 2030-01-31 }\n200: ok');
  expect(
    root
      .get('own')
      .members()
      .map(({ value }) => value),
  ).toEqual(['01109', '2030-01-31']);
  expect([root.get('200').text, root.get('constructor')]).toEqual(['ok', undefined]);
});

const bomb = Array.from({ length: 30 }, (_, n) => `a${n}: &a${n} [${Array(9).fill(n ? `*a${n - 1}` : 'x')}]`).join(
  '\n',
);

test.each([
  ['{\n"a": 1\n"b": 2 }', /api:3: This is not valid JSON/],
  ['a: 1\nb: [\nc: 2', /api:3: This is not valid YAML/],
  [bomb, /api:7: .* The alias "a5" brings it to more than/],
  ['x: 1\na: &a [*a]', /api:2: .* has no anchor that ends before it/],
  ['['.repeat(100_000), /more than 256 levels/],
  [`a: ${'['.repeat(5000)}${']'.repeat(5000)}`, /api:1: /],
])('bad input %# is refused with its place', (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test('a description is told from a sample by its version', () => {
  const texts = ['swagger: 2.0', '{"openapi":"3.1.0"}', '{"openapi":"yes"}', '[]'];
  expect(texts.map((text) => isOpenApi(documentOf(text)))).toEqual([true, true, false, false]);
});
