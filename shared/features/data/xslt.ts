import { XDocument, type XNode } from 'xslt-processor';
import { NodeBudget } from '#shared/content/document/budget.ts';
import type { DocumentLimits } from '#shared/content/document/document.ts';
import type { TreeNode } from '#shared/content/document/xml/parse.ts';
import { parseXml } from '#shared/content/document/xml/parse.ts';
import { escapeAttribute, escapeText } from '#shared/content/document/xml/serialise.ts';
import type { Stylesheet } from './stylesheet.ts';
import { Processor, setAttribute, splitChildren } from './xslt-processor-patch.ts';

const NODE = { element: 1, text: 3, cdata: 4, comment: 8 };
const VOID_ELEMENTS = /^(area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/i;

export interface Transformed {
  readonly text: string;
  readonly method: string;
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
    else parent.appendChild(document.createTextNode(node.text));
  }
  if (node.kind !== 'element') return;
  const child = document.createElement(node.name);
  parent.appendChild(child);
  child.namespaceUri = node.uri || null;
  for (const { name, value } of node.attributes) setAttribute(child, name, value);
  for (const each of node.children) append(document, child, each);
}

function write(node: XNode, method: string): string {
  const { nodeType, nodeName, nodeValue } = node;
  if (nodeType === NODE.text || nodeType === NODE.cdata)
    return method === 'text' ? String(nodeValue) : escapeText(String(nodeValue));
  if (nodeType === NODE.comment) return '';
  const { attributes: own, children } = splitChildren(node);
  const content = children.map((child) => write(child, method)).join('');
  if (nodeType !== NODE.element || method === 'text') return content;
  const attributes = own.map((each) => ` ${each.nodeName}="${escapeAttribute(String(each.nodeValue))}"`);
  // xsl:element and xsl:attribute can take a name from a record.
  const names = [nodeName, ...own.map((each) => each.nodeName)];
  if (!names.every((name) => /^[\p{L}_][\p{L}\p{M}\p{N}_.:-]*$/u.test(name)))
    throw new Error('The stylesheet made a name that XML does not allow.');
  const empty = content === '' && (method !== 'html' || VOID_ELEMENTS.test(nodeName));
  return `<${nodeName}${attributes.join('')}${empty ? '/>' : `>${content}</${nodeName}>`}`;
}
