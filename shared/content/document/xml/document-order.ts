import { Attr, Document, Element, type Node } from '@xmldom/xmldom';

const orders = new WeakMap<Document, Map<Node, number>>();

/** Sorts by an index that one walk builds: the libraries compare nodes by scanning their siblings. */
export function inDocumentOrder(nodes: readonly Node[]): Node[] {
  const [first, second] = nodes;
  const document = first instanceof Document ? first : first?.ownerDocument;
  if (second === undefined || !document || areSiblingsInOrder(nodes)) return [...nodes];
  const order = orders.get(document) ?? index(document);
  return nodes.toSorted((left, right) => rank(left, order) - rank(right, order));
}

/** Call after adding nodes. Removing some leaves the order of the rest as it was. */
export function forgetOrder(document: Document): void {
  orders.delete(document);
}

// The usual result of a path, which needs no index of the whole document. An attribute counts as its element.
function areSiblingsInOrder(nodes: readonly Node[]): boolean {
  let cursor: Node | null | undefined;
  for (const node of nodes) {
    const place = node instanceof Attr ? node.ownerElement : node;
    if (cursor === undefined) cursor = place;
    else if (cursor?.parentNode !== place?.parentNode) return false;
    while (cursor && cursor !== place) cursor = cursor.nextSibling;
    if (!cursor) return false;
    cursor = cursor.nextSibling ?? null;
  }
  return true;
}

function rank(node: Node, order: ReadonlyMap<Node, number>): number {
  const indexed = order.get(node);
  if (indexed !== undefined) return indexed;
  // Namespace nodes are made during evaluation. They stand between their element and its attributes.
  return 'ownerElement' in node && node.ownerElement instanceof Element ? rank(node.ownerElement, order) + 0.5 : 0;
}

function index(document: Document): Map<Node, number> {
  const order = new Map<Node, number>();
  const visit = (node: Node): void => {
    order.set(node, order.size);
    if (node instanceof Element) for (const attribute of node.attributes) order.set(attribute, order.size);
    for (let child = node.firstChild; child !== null; child = child.nextSibling) visit(child);
  };
  visit(document);
  orders.set(document, order);
  return order;
}
