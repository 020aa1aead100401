// xslt-processor changes some of a stylesheet's text. Preventing that assumes:
// - It asks `xsltPassText` whether to keep each text of the stylesheet.
// - It decodes references in the attributes of XSLT's elements once more, except in a template's `match`.
// - It keeps an element's attributes among its `childNodes`.
import { type XNode, Xslt } from 'xslt-processor';
import { XSLT } from './stylesheet.ts';

const ATTRIBUTE_NODE = 2;

/** The library takes a no-break space for white space, and would strip it from the stylesheet (XSLT 1.0, 3.4). */
export class Processor extends Xslt {
  protected override xsltPassText(text: XNode): boolean {
    return /[^ \t\r\n]/.test(text.nodeValue) || super.xsltPassText(text);
  }
}

/** Encodes what the library will decode. It decodes hexadecimal references last, so their result stays as it is. */
export function setAttribute(element: XNode, name: string, value: string): void {
  const isDecoded = element.namespaceUri === XSLT && !(element.localName === 'template' && name === 'match');
  element.setAttribute(name, isDecoded ? value.replace(/&(?=#?\w+;)/g, '&#x26;') : value);
}

export function splitChildren({ childNodes }: XNode): { attributes: XNode[]; children: XNode[] } {
  return {
    attributes: childNodes.filter(({ nodeType }) => nodeType === ATTRIBUTE_NODE),
    children: childNodes.filter(({ nodeType }) => nodeType !== ATTRIBUTE_NODE),
  };
}
