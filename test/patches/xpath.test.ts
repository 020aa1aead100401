import { createRequire } from 'node:module';
import { DOMParser } from '@xmldom/xmldom';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { NodeBudget } from '../../shared/content/document/budget.ts';
import { createDocument } from '../../shared/content/document/xml/dom.ts';
import { parseXml } from '../../shared/content/document/xml/parse.ts';
import { evaluateXPath } from '../../shared/content/document/xml/xpath.ts';
import { isNamespaceNode, namesIn, xpath } from '../../shared/content/document/xml/xpath-patch.ts';

const XML = '<a xmlns:x="urn:x" k="1"><b>one<![CDATA[two]]></b><c><b>three</b></c><d/></a>';
const document = createDocument(parseXml(XML, { budget: new NodeBudget({ depth: 9, nodes: 99, field: 99 }) }));
const patched = (expression) => evaluateXPath({ expression, namespaces: new Map() }, document);

const library = createRequire(import.meta.url)('xpath');
const plain = (expression) => library.select(expression, new DOMParser().parseFromString(XML, 'text/xml'));

// The expression, its value by XPath 1.0, and the library's own.
const DATA_MODEL = [
  ['count(/a/@*)', '1', '2'],
  ['count(/a/@k/self::k)', '0', '1'],
  ['count(/a/b/text())', '1', '2'],
  ['string(/a/b/text())', 'onetwo', 'one'],
];

afterEach(() => vi.restoreAllMocks());

describe('the patch holds', () => {
  test('the copy of the library is private', () => {
    expect(xpath.XNodeSet).not.toBe(library.XNodeSet);
  });

  test.each([
    ['/a/d | //b | /a/b', ['b', 'b', 'd']],
    ['/a/d/preceding-sibling::*', ['b', 'c']],
    ['(/a/d | //b/..)[2]', ['c']],
    ['/a/*[name(../d | ../c) = name()]', ['c']],
    ['/a/*[count(. | ../c) = 1]', ['c']],
  ])("%s is in order, without the library's scans", (expression, names) => {
    const scans = ['add', 'buildTree'].map((method) => vi.spyOn(xpath.XNodeSet.prototype, method));
    expect(patched(expression).map(({ nodeName }) => nodeName)).toEqual(names);
    for (const scan of scans) expect(scan).not.toHaveBeenCalled();
  });

  test.each(DATA_MODEL)('%s is %s', (expression, value) => {
    expect(patched(expression)).toBe(value);
  });

  test("an element's string has each text once", () => {
    expect(patched('string(/a)')).toBe('onetwothree');
  });

  test('//* is one step, and //b[1] keeps its meaning', () => {
    const applyStep = vi.spyOn(xpath.PathExpr, 'applyStep');
    expect(patched('//*')).toHaveLength(5);
    expect(applyStep).toHaveBeenCalledTimes(1);
    expect(patched('//b[1]')).toHaveLength(2);
  });

  test('every name in an expression is found', () => {
    expect(namesIn(new xpath.XPathParser().parse('p:a[f(@q:*, $v)] | b'))).toEqual(
      expect.arrayContaining([
        { kind: 'prefix', name: 'p' },
        { kind: 'function', name: 'f' },
        { kind: 'prefix', name: 'q' },
        { kind: 'variable', name: 'v' },
      ]),
    );
  });

  test('a namespace node is known as one, and follows its element', () => {
    expect(patched('/a/d | /a/c/namespace::x | /a/c').map(isNamespaceNode)).toEqual([false, true, false]);
  });
});

describe('the patch is still needed: xpath alone', () => {
  test.each(['add', 'buildTree'])('makes a node set with %s, which scans', (method) => {
    const scan = vi.spyOn(library.XNodeSet.prototype, method);
    plain('//b');
    expect(scan).toHaveBeenCalled();
  });

  test.each(DATA_MODEL)('gives %s not as %s but as %s', (expression, _, value) => {
    expect(String(plain(expression))).toBe(value);
  });

  test('takes a step from every node for //b', () => {
    const applyStep = vi.spyOn(library.PathExpr, 'applyStep');
    plain('//b');
    expect(applyStep.mock.calls.length).toBeGreaterThan(5);
  });

  test('misses unknown names that evaluation does not reach', () => {
    expect(plain('/none[p:a or f() or $v]')).toEqual([]);
  });
});
