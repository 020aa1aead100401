import { Attr, Element, type Node } from '@xmldom/xmldom';
import type { NodeBudget } from '../budget.ts';
import { type DocumentNode, EditError, type Fragment, type Placement, type Selector } from '../document.ts';
import { childrenOf, isCharacters, isDeclaration, textRun } from './dom.ts';
import type { Editor } from './editor.ts';
import { instantiate } from './fragment.ts';
import { escapeText, serialiseNode } from './serialise.ts';
import { XSI } from './soap.ts';
import { evaluateXPath, stringValue } from './xpath.ts';
import { isNamespaceNode } from './xpath-patch.ts';

const XML_BASES: Selector = {
  expression: 'ancestor-or-self::*/@xml:base',
  namespaces: new Map(),
};

interface Owner {
  readonly editor: Editor;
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
    if (typeof this.#found === 'string') return [];
    const found = evaluateXPath(selector, this.#node());
    return (typeof found === 'string' ? [found] : found).map((each) => new XmlNode(each, this.#owner));
  }

  values(): DocumentNode[] {
    return [this];
  }

  xmlBases(): string[] {
    return this.select(XML_BASES).map((base) => base.text() ?? '');
  }

  members(): undefined {
    return undefined;
  }

  isBlank(): boolean {
    const found = this.#found;
    if (found instanceof Element && saysSomething(found)) return false;
    return ['', 'false'].includes(this.text().trim());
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
    const { editor } = this.#owner;
    if (node instanceof Attr) {
      editor.setValue(node, text);
    } else if (isCharacters(node)) {
      editor.detach(textRun(node).slice(1));
      editor.setData(node, text);
    } else {
      const element = asElement(node, 'selects a node that has no value to set');
      this.#replaceChildren(element, text === '' ? [] : [editor.document.createTextNode(text)]);
    }
  }

  isList(): boolean {
    return false;
  }

  setTexts(): void {
    throw new EditError('does not select an array');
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
      this.#insert(this.#instantiate(fragments, parent), parent, null);
      return;
    }
    const parent = asElement(node.parentNode, 'selects the root or an attribute, which cannot have siblings');
    const last = isCharacters(node) ? textRun(node).at(-1) : node;
    this.#insert(
      this.#instantiate(fragments, parent),
      parent,
      placement === 'before' ? node : (last?.nextSibling ?? null),
    );
  }

  remove(): void {
    const node = this.#node();
    const { editor } = this.#owner;
    if (node instanceof Attr) editor.removeAttribute(node);
    else if (node === editor.document || node === editor.document.documentElement)
      throw new EditError('selects the root, which cannot be removed');
    else editor.detach(isCharacters(node) ? textRun(node) : [node]);
  }

  #node(): Node {
    if (typeof this.#found === 'string' || isNamespaceNode(this.#found)) {
      throw new EditError('computes a value instead of selecting a node');
    }
    return this.#found;
  }

  #instantiate(fragments: readonly Fragment[], parent: Element): Node[] {
    return instantiate(fragments, this.#owner.editor.document, parent, this.#owner.budget);
  }

  #replaceChildren(element: Element, children: readonly Node[]): void {
    this.#owner.editor.detach(childrenOf(element));
    this.#insert(children, element, null);
  }

  // A reader takes an element that is nil for empty, whatever it holds.
  #insert(nodes: readonly Node[], parent: Element, before: Node | null): void {
    const { editor } = this.#owner;
    editor.insert(nodes, parent, before);
    if (nodes.length === 0) return;
    for (let element: Node | null = parent; element instanceof Element; element = element.parentNode) {
      for (const attribute of element.attributes) {
        if (attribute.localName !== 'nil' || attribute.namespaceURI !== XSI) continue;
        editor.removeAttribute(attribute);
        break;
      }
    }
  }
}

function asElement(node: Node | null, otherwise: string): Element {
  if (node instanceof Element) return node;
  throw new EditError(otherwise);
}

// As <error code="5"/> does. `type` and `nil` only describe the content, as in <errors type="array"/>.
function saysSomething(element: Element): boolean {
  const attributes = [...element.attributes].filter((attribute) => !isDeclaration(attribute));
  return (
    attributes.some(({ localName }) => localName !== 'type' && localName !== 'nil') ||
    childrenOf(element).some((child) => child instanceof Element)
  );
}
