import { createRequire } from 'node:module';
import { describe, expect, test } from 'vitest';
import { xmlFormat } from '../../shared/document/xml/xml-format.ts';
import { decodeDocument } from '../../shared/text/charset.ts';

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
