import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { forbiddenCharacter } from '../../shared/base/text/characters.ts';
import { MalformedError } from '../../shared/base/text/position.ts';
import { EditError } from '../../shared/content/document/document.ts';
import { jsonFormat } from '../../shared/content/document/json/json-format.ts';
import { xmlFormat } from '../../shared/content/document/xml/xml-format.ts';
import { mutationsOf, seeded, textFrom } from '../support/seeded.ts';

const LIMITS = { depth: 8, nodes: 100, field: 1000 };
const namespaces = new Map();

// The same document and the same places in it, in each format.
describe.each([
  {
    format: xmlFormat,
    text: '<a><title>t</title><tags><tag>1</tag><tag>2</tag></tags></a>',
    paths: { root: '.', title: 'title', tags: 'tags', each: 'tags/tag', second: 'tags/tag[2]', none: 'none' },
    template: '<tag>${value}</tag>',
    nested: (depth) => '<a>'.repeat(depth) + '</a>'.repeat(depth),
  },
  {
    format: jsonFormat,
    text: '{"title":"t","tags":["1","2"]}',
    paths: { root: '.', title: 'title', tags: 'tags', each: 'tags', second: 'tags.[1]', none: 'none' },
    template: '"${value}"',
    nested: (depth) => '['.repeat(depth) + ']'.repeat(depth),
  },
])('a document in $format.name', ({ format, text, paths, template, nested }) => {
  const open = (source = text) => format.compile(source, LIMITS)();
  const at = (document, place) => document.root.select({ expression: paths[place], namespaces });
  /** Reads what was written, so that serialising is part of every check. */
  const read = (document, place) =>
    at(open(document.serialise()), place).flatMap((node) => node.values().map((each) => each.text()));
  const filled = (...values) => [{ markup: template, namespaces, fillings: values.map((value) => ({ value })) }];

  test('is read', () =>
    expect(['title', 'each', 'second', 'none'].map((place) => read(open(), place))).toEqual([
      ['t'],
      ['1', '2'],
      ['2'],
      [],
    ]));

  test.each([
    ['child', 'tags', ['1', '2', 'x', 'y']],
    ['before', 'second', ['1', 'x', 'y', '2']],
    ['after', 'second', ['1', '2', 'x', 'y']],
  ])('takes values as %s, in order', (placement, place, expected) => {
    const document = open();
    at(document, place)[0].insert(placement, filled('x', 'y'));
    expect(read(document, 'each')).toEqual(expected);
  });

  test('loses what is removed, but never its root', () => {
    const document = open();
    for (const place of ['second', 'title']) at(document, place)[0].remove();
    expect([read(document, 'each'), read(document, 'title')]).toEqual([['1'], []]);
    expect(() => at(document, 'root')[0].remove()).toThrow(EditError);
    expect(() => at(document, 'root')[0].insert('after', filled('x'))).toThrow(EditError);
  });

  test('is a fresh copy each time', () => {
    const copy = format.compile(text, LIMITS);
    at(copy(), 'title')[0].setText('changed');
    expect(read(copy(), 'title')).toEqual(['t']);
  });

  test('keeps any legal text as text', () => {
    const texts = textFrom(['"', '\\', '","', '</tag>', '${value}', '\n', '\r', '&', '$&']).filter(
      (value) => forbiddenCharacter(value) === undefined,
    );
    fc.assert(
      fc.property(texts, (value) => {
        const document = open();
        at(document, 'title')[0].setText(value);
        at(document, 'tags')[0].insert('child', filled(value));
        expect([read(document, 'title'), read(document, 'each')]).toEqual([[value], ['1', '2', value]]);
      }),
      seeded(500),
    );
  });

  test('is held to its limits, when parsed and when edited', () => {
    expect(open(nested(8)).nodeCount()).toBe(8);
    expect(() => open(nested(9))).toThrow(/limits\.depth/);
    expect(() => at(open(), 'tags')[0].insert('child', [{ markup: nested(7), namespaces }])).toThrow(/limits\.depth/);
    expect(() => at(open(), 'tags')[0].insert('child', filled(...Array(100).fill('x')))).toThrow(/limits\.nodes/);
  });

  test('that is damaged is refused with a position, or else survives being written', () => {
    const survives = (bytes) => {
      try {
        const written = open(String(bytes)).serialise();
        return open(written).serialise() === written;
      } catch (error) {
        return error instanceof MalformedError && error.position.line >= 1;
      }
    };
    fc.assert(fc.property(mutationsOf(Buffer.from(text)), survives), seeded(2000));
  });
});

test('JSON is accepted just where JSON.parse accepts it, and means the same', { tags: 'slow' }, () => {
  const attempt = (parse) => {
    try {
      return JSON.parse(parse());
    } catch (error) {
      return error.message.includes('comes twice') ? undefined : 'refused';
    }
  };
  const texts = textFrom([
    '{',
    '}',
    '[',
    ']',
    ',',
    ':',
    '"a"',
    '"',
    '\\',
    'u00e9',
    '1',
    '0',
    '-',
    '.',
    'e',
    'true',
    'null',
    ' ',
    '\n',
    '\u00a0',
    '\v',
    '//',
  ]);
  const damaged = mutationsOf(Buffer.from('{"a": [1.5e3, -0, true, null], "b": {"c": "\\u00e9\\n"}}')).map(String);
  fc.assert(
    fc.property(fc.oneof(texts, damaged), (text) => {
      const ours = attempt(() =>
        jsonFormat
          .compile(text, { ...LIMITS, depth: 99 })()
          .serialise(),
      );
      if (ours !== undefined) expect(ours).toEqual(attempt(() => text));
    }),
    seeded(10_000),
  );
});
