import { XDocument, type XNode, Xslt } from 'xslt-processor';
import { NodeBudget } from '#shared/content/document/budget.ts';
import type { DocumentLimits } from '#shared/content/document/document.ts';
import { parseXml, type TreeNode } from '#shared/content/document/xml/parse.ts';
import { escapeAttribute, escapeText } from '#shared/content/document/xml/serialise.ts';
import { type Stylesheet, XSLT } from './stylesheet.ts';

const NODE = { element: 1, attribute: 2, text: 3, cdata: 4, comment: 8 };
const VOID_ELEMENTS = /^(area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/i;

export interface Transformed {
  readonly text: string;
  readonly method: string;
}

// The library takes a no-break space for white space, and would strip it from the stylesheet (XSLT 1.0, 3.4).
class Processor extends Xslt {
  protected override xsltPassText(text: XNode): boolean {
    return /[^ \t\r\n]/.test(text.nodeValue) || super.xsltPassText(text);
  }
}

/** The library only transforms. Its own parser and serialiser each turn the text `&amp;` or `&#65;` into another. */
export async function transform(xml: string, stylesheet: Stylesheet, limits: DocumentLimits): Promise<Transformed> {
  const source = documentOf(parseXml(xml, { budget: new NodeBudget(limits) }));
  const processor = new Processor({
    fetchFunction: () => Promise.reject(new Error('A stylesheet reads nothing else.')),
  });
  const result = await processor.xsltProcessToDocument(source, documentOf(stylesheet));
  const method = processor.outputMethod ?? 'xml';
  return { text: write(result, method), method };
}

function documentOf(tree: readonly TreeNode[]): XDocument {
  const document = new XDocument();
  for (const node of tree) append(document, document, node);
  return document;
}

function append(document: XDocument, parent: XNode, node: TreeNode): void {
  if (node.kind === 'text' || node.kind === 'cdata') {
    const previous = parent.lastChild;
    if (previous?.nodeType === NODE.text) previous.nodeValue += node.text;
    else adopt(parent, document.createTextNode(node.text));
  }
  if (node.kind !== 'element') return;
  const child = adopt(parent, document.createElement(node.name));
  child.namespaceUri = node.uri || null;
  for (const { name, value } of node.attributes) {
    // The library decodes these once more, hexadecimal references last.
    const isDecoded = node.uri === XSLT && !(child.localName === 'template' && name === 'match');
    child.setAttribute(name, isDecoded ? value.replace(/&(?=#?\w+;)/g, '&#x26;') : value);
  }
  for (const each of node.children) append(document, child, each);
}

function adopt(parent: XNode, child: XNode): XNode {
  child.siblingPosition = parent.childNodes.length;
  parent.appendChild(child);
  return child;
}

function write({ nodeType, nodeName, nodeValue, childNodes }: XNode, method: string): string {
  if (nodeType === NODE.text || nodeType === NODE.cdata)
    return method === 'text' ? String(nodeValue) : escapeText(String(nodeValue));
  if (nodeType === NODE.attribute || nodeType === NODE.comment) return '';
  const content = childNodes.map((child) => write(child, method)).join('');
  if (nodeType !== NODE.element || method === 'text') return content;
  const own = childNodes.filter((child) => child.nodeType === NODE.attribute);
  const attributes = own.map((each) => ` ${each.nodeName}="${escapeAttribute(String(each.nodeValue))}"`);
  // xsl:element and xsl:attribute can take a name from a record.
  const names = [nodeName, ...own.map((each) => each.nodeName)];
  if (!names.every((name) => /^[\p{L}_][\p{L}\p{M}\p{N}_.:-]*$/u.test(name)))
    throw new Error('The stylesheet made a name that XML does not allow.');
  const empty = content === '' && (method !== 'html' || VOID_ELEMENTS.test(nodeName));
  return `<${nodeName}${attributes.join('')}${empty ? '/>' : `>${content}</${nodeName}>`}`;
}
