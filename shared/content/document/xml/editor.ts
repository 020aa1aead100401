import type { Attr, Document, Node, Text } from '@xmldom/xmldom';
import { forgetOrder } from './document-order.ts';
import { setAttributeValue } from './xmldom-patch.ts';

/** Makes every change to a document, and can take them all back, which is much cheaper than a new copy. */
export class Editor {
  readonly document: Document;
  readonly #undos: (() => void)[] = [];
  #reversible = true;

  constructor(document: Document) {
    this.document = document;
  }

  setValue(attribute: Attr, value: string): void {
    const before = attribute.value;
    setAttributeValue(attribute, value);
    this.#undos.push(() => setAttributeValue(attribute, before));
  }

  setData(text: Text, data: string): void {
    const before = text.data;
    text.replaceData(0, before.length, data);
    this.#undos.push(() => text.replaceData(0, data.length, before));
  }

  insert(nodes: readonly Node[], parent: Node, before: Node | null): void {
    for (const node of nodes) parent.insertBefore(node, before);
    forgetOrder(this.document);
    this.#undos.push(() => {
      for (const node of nodes) parent.removeChild(node);
    });
  }

  detach(nodes: readonly Node[]): void {
    for (const node of nodes) {
      const { parentNode, nextSibling } = node;
      parentNode?.removeChild(node);
      this.#undos.push(() => parentNode?.insertBefore(node, nextSibling));
    }
  }

  // The DOM has no way to put an attribute back in its place.
  removeAttribute(attribute: Attr): void {
    attribute.ownerElement?.removeAttributeNode(attribute);
    this.#reversible = false;
  }

  /** The document as it was at first, if it can be made so. */
  restore(): Document | undefined {
    if (!this.#reversible) return undefined;
    for (const undo of this.#undos.splice(0).reverse()) undo();
    forgetOrder(this.document);
    return this.document;
  }
}
