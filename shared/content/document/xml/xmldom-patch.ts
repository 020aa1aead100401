// xmldom keeps lists and tables that nothing here reads, at a cost in time and memory. Switching them off assumes:
// - It fills `childNodes` only while the document's counter `_inc` is truthy, and only ever increments that.
// - It edits a tree, as xpath walks one, by `firstChild` and `nextSibling`.
// - It needs `_nsMap`, `_nsIndex` and `_noNsIndex` only to add an attribute and to look a prefix up.
import { type Attr, DOMImplementation, type Document, type Element, type Node } from '@xmldom/xmldom';

const blank = new DOMImplementation().createDocument(null, '').createElement('blank');
const NO_CHILDREN = Object.freeze(blank.childNodes);
const NO_ATTRIBUTES = Object.freeze(blank.attributes);
// Without a prototype, since names from the document are looked up in it.
const NO_INDEX: object = Object.freeze(Object.create(null));
const NO_INDEXES = { _nsIndex: NO_INDEX, _noNsIndex: NO_INDEX };

/** The parts of a node that xmldom fills in for each one, and that nothing here reads. */
interface Bookkeeping {
  childNodes?: unknown;
  attributes?: object;
  _nsMap?: unknown;
}

/**
 * xmldom rebuilds `childNodes` on every insert and removal, which makes n edits cost n². NaN survives the increments
 * of its counter. So `childNodes` stays empty: walk by `firstChild` and `nextSibling`.
 */
export function stopListingChildren(document: Document): void {
  Reflect.set(document, '_inc', Number.NaN);
}

/** Only for a document that has stopped listing children. */
export function slimNode<Made extends Node>(node: Made): Made {
  const parts: Bookkeeping = node;
  parts.childNodes = NO_CHILDREN;
  return node;
}

/**
 * Drops the three hash tables that xmldom gives each element, which are over half of a document's memory. They serve
 * to add attributes and to look prefixes up, so neither works afterwards.
 */
export function slimElement(element: Element): Element {
  const parts: Bookkeeping = slimNode(element);
  parts._nsMap = NO_INDEX;
  if (element.attributes.length === 0) parts.attributes = NO_ATTRIBUTES;
  else Object.assign(element.attributes, NO_INDEXES);
  return element;
}

/** xmldom keeps the two apart, and xpath reads `nodeValue` when `value` is empty. */
export function setAttributeValue(attribute: Attr, value: string): void {
  attribute.value = value;
  attribute.nodeValue = value;
}
