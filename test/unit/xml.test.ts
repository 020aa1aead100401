import { createRequire } from 'node:module';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { decodeDocument } from '../../shared/base/text/charset.ts';
import { EditError } from '../../shared/content/document/document.ts';
import { xmlFormat } from '../../shared/content/document/xml/xml-format.ts';
import { seeded } from '../support/seeded.ts';

const LIMITS = { depth: 256, nodes: 100_000, field: 100_000 };
const parse = (xml) => xmlFormat.compile(xml, LIMITS)();
const rewritten = (xml) => parse(xml).serialise().replace(/^.*\n/, '');
const complaint = (work) => {
  try {
    return work();
  } catch (error) {
    return error.describe();
  }
};

test('a document is written as it was read', () => {
  const xml =
    '<!-- c -->\n<?p d?>\n<a xmlns="urn:a" xmlns:b="urn:b" b:c="&#9;&quot;" xml:lang="pl">\u0085\u2028&#13;&amp;<![CDATA[<]]><b:d/></a>';
  expect(rewritten(xml)).toBe(xml);
});

test.each([
  ['<a>x & y</a>', 'line 1, column 6: Write a literal & as &amp;.'],
  ['<a><!-- & -->\n<b c="?x&y=1"/>\n;</a>', 'line 2, column 9: Write a literal & as &amp;.'],
  ['<a b=c/>', 'line 1, column 6: Unquoted attribute value.'],
  ['\r\n\r\n<?xml version="1.0"?>\r\n<a></b>', 'line 4, column 7: Unexpected close tag.'],
  ['<a>&nbsp;</a>', 'line 1, column 9: Undefined entity.'],
  ['<a b="1" b="2"/>', expect.stringContaining('Duplicate attribute')],
  ['<x:a/>', expect.stringContaining('Unbound namespace prefix')],
  ['<a/><b/>', expect.stringContaining('only one root')],
  ['', expect.stringContaining('root element')],
  ['<?xml version="1.1"?><a>&#1;</a>', expect.stringContaining('character entity')],
])('%j is ill-formed', (xml, expected) => expect(complaint(() => parse(xml))).toEqual(expected));

test('text, comments, attributes and elements are selected in document order', () => {
  const expression = '//text() | //comment() | //c | //@*';
  const nodes = parse('<a><b k="1">2<c>3</c></b>4<!--5--><c k="6"/></a>').top.select({
    expression,
    namespaces: new Map(),
  });
  expect(nodes.map((node) => node.text())).toEqual(['1', '2', '3', '3', '4', '5', '', '6']);
});

describe('entities', () => {
  test.each([
    ['<!ENTITY e "é"><!ENTITY e "second">', '<a b="&e;">&e;&lt;</a>', '<a b="é">é&lt;</a>'],
    [
      `<!ENTITY e '<b c="&f;">&f;</b>'><!ENTITY f "&#38;amp;">`,
      '<a xmlns="urn:a">&e;</a>',
      '<a xmlns="urn:a"><b c="&amp;">&amp;</b></a>',
    ],
    ['<!-- <!ENTITY e "no"> --><!ATTLIST a b CDATA #IMPLIED><!ENTITY e "a\n>b">', '<a b="&e;"/>', '<a b="a &gt;b"/>'],
    ['<!ENTITY ns "urn:a"><!ENTITY unused SYSTEM "unused.xml">', '<a xmlns="&ns;"/>', '<a xmlns="urn:a"/>'],
  ])('%s is expanded', (subset, body, expected) => expect(rewritten(`<!DOCTYPE a [${subset}]>${body}`)).toBe(expected));

  test.each([
    ['<!ENTITY e SYSTEM "package.json">', '<a>&e;</a>', /external/],
    ['<!ENTITY e "&f;"><!ENTITY f "&e;">', '<a>&e;</a>', /refers to itself/],
    ['<!ENTITY e "<b>">', '<a>&e;</a>', /Unclosed tag/],
    ['<!ENTITY e "<b/>">', '<a b="&e;"/>', /into an attribute/],
    ['<!ENTITY e "&#1;">', '<a>&e;</a>', /Disallowed character/],
    ['<!ATTLIST a b CDATA "default">', '<a/>', /defaults/],
  ])('%s is refused', (subset, body, message) =>
    expect(() => parse(`<!DOCTYPE a [${subset}]>${body}`)).toThrow(message),
  );

  test('a DOCTYPE is not passed on to the target', () =>
    expect(rewritten('<!DOCTYPE a SYSTEM "a.dtd"><a/>')).toBe('<a/>'));
});

describe('decoding', () => {
  const text = '<?xml version="1.0" encoding="UTF-16"?><a>ż😀</a>';
  const utf32 = (string) => Buffer.from(Uint32Array.from(string, (character) => character.codePointAt(0)).buffer);
  test.each([
    ['UTF-8 that claims to be UTF-16', Buffer.from(text)],
    ['UTF-16LE without a mark', Buffer.from(text, 'utf16le')],
    ['UTF-16BE without a mark', Buffer.from(text, 'utf16le').swap16()],
    ['UTF-32LE', utf32(`\ufeff${text}`)],
    ['UTF-32BE without a mark', utf32(text).swap32()],
  ])('reads %s', (_, bytes) => expect(decodeDocument({ bytes })).toBe(text));

  test.each([
    [Buffer.from('<a>\n caf\xe9</a>', 'latin1'), /^line 2, column 5: The bytes are not valid UTF-8/],
    [Buffer.from('<?xml version="1.0" encoding="klingon"?><a/>'), /"klingon" is unknown/],
    [Buffer.from('4c6fa794', 'hex'), /EBCDIC/],
  ])('says why it cannot read %s', (bytes, message) =>
    expect(complaint(() => decodeDocument({ bytes }))).toMatch(message),
  );
});

test("a host's own copy of xpath is left as it was", () => {
  const { XNodeSet } = createRequire(import.meta.url)('xpath');
  expect(XNodeSet.prototype.toArray.toString()).toContain('buildTree');
});

describe('a copy that was handed back', () => {
  const TEXT =
    '<!--top--><a k="1" xmlns:x="urn:x">one<![CDATA[two]]><b x:k="2"><c/>three<?pi data?></b><b k="3">four</b><c/></a><?end?>';
  const compile = () => xmlFormat.compile(TEXT, { depth: 99, nodes: 1e5, field: 1000 });
  const namespaces = new Map();
  const select = (document, expression) => document.top.select({ expression, namespaces });
  const fragment = { markup: 'x<b k="${value}">${value}</b><c/>', fillings: [{ value: 'secret' }], namespaces };
  const ACTIONS = {
    set: (node) => node.setText('secret'),
    clear: (node) => node.clear(),
    content: (node) => node.setContent(fragment),
    child: (node) => node.insert('child', [fragment]),
    before: (node) => node.insert('before', [fragment]),
    after: (node) => node.insert('after', [fragment]),
    remove: (node) => node.remove(),
  };
  const places = [
    '//b',
    '//c',
    '/*',
    '//text()',
    '//b/text()',
    '//node()',
    '//comment()',
    '//b[1]',
    '//c | //b',
    '//@k',
  ];
  const edits = fc.array(fc.tuple(fc.constantFrom(...Object.keys(ACTIONS)), fc.constantFrom(...places)), {
    maxLength: 6,
  });
  /** What was written, and the order in which a union finds the nodes. */
  const outcome = (document, steps) => {
    for (const [action, place] of steps) {
      for (const node of select(document, place).slice(0, 4)) {
        try {
          ACTIONS[action](node);
        } catch (error) {
          if (!(error instanceof EditError)) throw error;
        }
      }
    }
    return [document.serialise(), select(document, '//text() | //@* | //*').map((node) => node.markup())];
  };

  test('behaves as a new one, whatever was done to it', { tags: 'slow' }, () => {
    const [reused, unused] = [compile(), compile()];
    fc.assert(
      fc.property(edits, (steps) => {
        const document = reused();
        expect(outcome(document, steps)).toEqual(outcome(unused(), steps));
        document.release();
      }),
      seeded(3000),
    );
  });

  test('goes to one user at a time', () => {
    const open = compile();
    open().release();
    const [first, second] = [open(), open()];
    select(first, '//b')[0].setText('secret');
    expect(second.serialise()).not.toContain('secret');
  });
});

test("removing an attribute whose namespace is named like a built-in member leaves JavaScript's objects alone", () => {
  const document = xmlFormat.compile('<a xmlns:x="constructor" x:keys="1" b="2"/>', { depth: 9, nodes: 9, field: 9 })();
  document.root.select({ expression: '@*[1]', namespaces: new Map() })[0].remove();
  expect([document.serialise(), typeof Object.keys]).toEqual([
    expect.stringContaining('<a xmlns:x="constructor" b="2"/>'),
    'function',
  ]);
});
