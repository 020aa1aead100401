import { Attr, type Document, Element, type Node } from '@xmldom/xmldom';
import type { NodeBudget } from '../budget.ts';
import { type DocumentNode, EditError, type Fragment, type Placement, type Selector } from '../document.ts';
import { forgetOrder } from './document-order.ts';
import { childrenOf, isCharacters, setAttributeValue, textRun } from './dom.ts';
import { instantiate } from './fragment.ts';
import { escapeText, serialiseNode } from './serialise.ts';
import { evaluateXPath, stringValue } from './xpath.ts';

interface Owner {
  readonly document: Document;
  readonly budget: NodeBudget;
}

/** A DOM node, or the string that an XPath computed. */
export class XmlNode implements DocumentNode {
  readonly #found: Node | string;
  readonly #owner: Owner;

  constructor(found: Node | string, owner: Owner) {
    this.#found = found;
    this.#owner = owner;
  }

  select(selector: Selector): DocumentNode[] {
    const found = evaluateXPath(selector, this.#node());
    return (typeof found === 'string' ? [found] : found).map((each) => new XmlNode(each, this.#owner));
  }

  values(): DocumentNode[] {
    return [this];
  }

  text(): string {
    return typeof this.#found === 'string' ? this.#found : stringValue(this.#found);
  }

  markup(): string {
    const found = this.#found;
    return typeof found === 'string' || isCharacters(found) ? escapeText(this.text()) : serialiseNode(found);
  }

  setText(text: string): void {
    const node = this.#node();
    if (node instanceof Attr) {
      setAttributeValue(node, text);
    } else if (isCharacters(node)) {
      detach(textRun(node).slice(1));
      node.replaceData(0, node.data.length, text);
    } else {
      const element = asElement(node, 'selects a node that has no value to set');
      this.#replaceChildren(element, text === '' ? [] : [this.#owner.document.createTextNode(text)]);
    }
  }

  clear(): void {
    this.setText('');
  }

  setContent(fragment: Fragment): void {
    const element = asElement(this.#node(), 'has Type=XML but does not select an element');
    this.#replaceChildren(element, this.#instantiate([fragment], element));
  }

  insert(placement: Placement, fragments: readonly Fragment[]): void {
    const node = this.#node();
    if (placement === 'child') {
      const parent = asElement(node, 'does not select an element, so there is nothing to add a child to');
      this.#place(this.#instantiate(fragments, parent), parent, null);
      return;
    }
    const parent = asElement(node.parentNode, 'selects the root or an attribute, which cannot have siblings');
    const last = isCharacters(node) ? textRun(node).at(-1) : node;
    this.#place(
      this.#instantiate(fragments, parent),
      parent,
      placement === 'before' ? node : (last?.nextSibling ?? null),
    );
  }

  remove(): void {
    const node = this.#node();
    const { document } = this.#owner;
    if (node instanceof Attr) node.ownerElement?.removeAttributeNode(node);
    else if (node === document || node === document.documentElement)
      throw new EditError('selects the root, which cannot be removed');
    else detach(isCharacters(node) ? textRun(node) : [node]);
  }

  #node(): Node {
    if (typeof this.#found === 'string' || 'isXPathNamespace' in this.#found) {
      throw new EditError('computes a value instead of selecting a node');
    }
    return this.#found;
  }

  #instantiate(fragments: readonly Fragment[], parent: Element): Node[] {
    return instantiate(fragments, this.#owner.document, parent, this.#owner.budget);
  }

  #replaceChildren(element: Element, children: readonly Node[]): void {
    detach(childrenOf(element));
    this.#place(children, element, null);
  }

  #place(nodes: readonly Node[], parent: Element, before: Node | null): void {
    for (const node of nodes) parent.insertBefore(node, before);
    forgetOrder(this.#owner.document);
  }
}

function asElement(node: Node | null, otherwise: string): Element {
  if (node instanceof Element) return node;
  throw new EditError(otherwise);
}

function detach(nodes: readonly Node[]): void {
  for (const node of nodes) node.parentNode?.removeChild(node);
}
