import {
  Attr,
  CDATASection,
  DOMImplementation,
  type Document,
  Element,
  NAMESPACE,
  type Node,
  Text,
} from '@xmldom/xmldom';
import type { Steps } from '#shared/base/event-loop/slices.ts';
import type { Filling } from '../document.ts';
import { fillPlaceholders } from '../placeholder.ts';
import type { TreeNode } from './parse.ts';
import { setAttributeValue, slimElement, slimNode, stopListingChildren } from './xmldom-patch.ts';

const NODES_IN_A_STEP = 1000;

const implementation = new DOMImplementation();

export function createDocument(tree: readonly TreeNode[]): Document {
  const document = implementation.createDocument(null, '');
  stopListingChildren(document);
  for (const node of tree) document.appendChild(createNode(document, node));
  return document;
}

/** It empties the tree as it goes, so that the two are never whole at once. */
export function* createDocumentInSteps(tree: TreeNode[]): Steps<Document> {
  const document = createDocument([]);
  const open: { parent: Node; rest: TreeNode[] }[] = [{ parent: document, rest: tree.reverse() }];
  for (let count = 1, level = open.at(-1); level !== undefined; count += 1, level = open.at(-1)) {
    const node = level.rest.pop();
    if (node === undefined) open.pop();
    else if (node.kind !== 'element') level.parent.appendChild(createNode(document, node));
    else {
      const rest = node.children.splice(0).reverse();
      open.push({ parent: level.parent.appendChild(createNode(document, node)), rest });
    }
    if (count % NODES_IN_A_STEP === 0) yield;
  }
  return document;
}

export function createNode(document: Document, node: TreeNode, filling?: Filling): Node {
  switch (node.kind) {
    case 'text':
      return slimNode(document.createTextNode(fillPlaceholders(node.text, filling)));
    case 'cdata': {
      // createCDATASection refuses "]]>", which the serialiser splits.
      const section = document.createCDATASection('');
      section.appendData(fillPlaceholders(node.text, filling));
      return section;
    }
    case 'comment':
      return document.createComment(node.text);
    case 'instruction':
      return document.createProcessingInstruction(node.target, node.text);
    case 'element': {
      const element = document.createElementNS(node.uri, node.name);
      for (const { uri, name, value } of node.attributes) {
        const attribute = slimNode(document.createAttributeNS(uri, name));
        setAttributeValue(attribute, uri === NAMESPACE.XMLNS ? value : fillPlaceholders(value, filling));
        element.setAttributeNodeNS(attribute);
      }
      for (const child of node.children) element.appendChild(createNode(document, child, filling));
      return slimElement(element);
    }
  }
}

export function childrenOf(parent: Node): Node[] {
  const children: Node[] = [];
  for (let child = parent.firstChild; child !== null; child = child.nextSibling) children.push(child);
  return children;
}

export function isCharacters(node: Node | null): node is Text {
  return node instanceof Text || node instanceof CDATASection;
}

/** The adjacent text and CDATA nodes from this one on, which XPath sees as one text node. */
export function textRun(first: Text): Text[] {
  const run: Text[] = [];
  for (let node: Node | null = first; isCharacters(node); node = node.nextSibling) run.push(node);
  return run;
}

export function isDeclaration(node: Node): boolean {
  return node instanceof Attr && node.namespaceURI === NAMESPACE.XMLNS;
}

/** The namespaces by prefix; the default namespace has the empty prefix. */
export function namespacesInScope(node: Node | null): Map<string, string> {
  const scope = new Map<string, string>();
  for (let element = node; element instanceof Element; element = element.parentNode) {
    for (const attribute of element.attributes) {
      const prefix = attribute.name.slice('xmlns:'.length);
      if (isDeclaration(attribute) && !scope.has(prefix)) scope.set(prefix, attribute.value);
    }
  }
  return scope;
}

export function depthOf(node: Node | null): number {
  return node instanceof Element ? 1 + depthOf(node.parentNode) : 0;
}
