import { DOMImplementation, type Element, type Node } from '@xmldom/xmldom';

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

/** Its `childNodes` is never filled: see createDocument. */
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
