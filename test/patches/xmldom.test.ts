import { DOMImplementation, DOMParser } from '@xmldom/xmldom';
import { describe, expect, test } from 'vitest';
import { NodeBudget } from '../../shared/content/document/budget.ts';
import { childrenOf, createDocument } from '../../shared/content/document/xml/dom.ts';
import { parseXml } from '../../shared/content/document/xml/parse.ts';
import { serialiseNode } from '../../shared/content/document/xml/serialise.ts';
import { setAttributeValue, stopListingChildren } from '../../shared/content/document/xml/xmldom-patch.ts';

const XML = '<a xmlns:x="urn:x" x:k="1" k="2"><b/>text<c/></a>';
const patched = () =>
  createDocument(parseXml(XML, { budget: new NodeBudget({ depth: 9, nodes: 99, field: 99 }) })).documentElement;
const plain = () => new DOMParser().parseFromString(XML, 'text/xml').documentElement;

/** How often an insert and a removal at the front of a long list step past its last node. */
function walksToTheEnd(prepare) {
  const document = new DOMImplementation().createDocument(null, '');
  prepare?.(document);
  const root = document.appendChild(document.createElement('a'));
  for (let count = 0; count < 10; count += 1) root.appendChild(document.createElement('b'));
  let walks = 0;
  Object.defineProperty(root.lastChild, 'nextSibling', {
    get() {
      walks += 1;
      return null;
    },
  });
  root.removeChild(root.insertBefore(document.createElement('c'), root.firstChild));
  return walks;
}

/** The lists and tables of an element and of its attribute map, but for those that it shares with another. */
function ownTables(makeElement) {
  const membersOf = (element) => ({ ...element, ...element.attributes });
  const other = membersOf(makeElement());
  return Object.entries(membersOf(makeElement()))
    .filter(([name, value]) => typeof value === 'object' && !value?.nodeType && value !== other[name])
    .map(([name]) => name)
    .sort();
}

describe('the patch holds', () => {
  test('an edit does not walk the siblings', () => {
    expect(walksToTheEnd(stopListingChildren)).toBe(0);
  });

  test('an element keeps no table but that of its attributes', () => {
    expect(ownTables(patched)).toEqual(['attributes']);
    expect(ownTables(() => patched().firstChild)).toEqual([]);
  });

  test('children can be inserted and removed', () => {
    const root = patched();
    const [first, , last] = childrenOf(root);
    root.insertBefore(root.removeChild(last), first);
    first.appendChild(root.ownerDocument.createTextNode('new'));
    expect(serialiseNode(root)).toBe('<a xmlns:x="urn:x" x:k="1" k="2"><c/><b>new</b>text</a>');
  });

  test('attributes can be found and removed', () => {
    const root = patched();
    expect([root.hasAttribute('xmlns:x'), root.getAttribute('k'), root.getAttributeNS('urn:x', 'k')]).toEqual([
      true,
      '2',
      '1',
    ]);
    for (const attribute of [...root.attributes]) root.removeAttributeNode(attribute);
    expect(serialiseNode(root)).toBe('<a><b/>text<c/></a>');
  });

  test("an attribute's two values change together", () => {
    const attribute = patched().getAttributeNode('k');
    setAttributeValue(attribute, '');
    expect([attribute.value, attribute.nodeValue]).toEqual(['', '']);
  });
});

describe('the patch is still needed: xmldom alone', () => {
  test('walks all siblings for each edit', () => {
    expect(walksToTheEnd()).toBeGreaterThan(0);
  });

  test('gives each element these tables', () => {
    expect(ownTables(plain)).toEqual(['_noNsIndex', '_nsIndex', '_nsMap', 'attributes', 'childNodes']);
  });

  test("keeps an attribute's two values apart", () => {
    const attribute = plain().getAttributeNode('k');
    attribute.value = '';
    expect(attribute.nodeValue).toBe('2');
  });
});
