import type { Document, Element } from '@xmldom/xmldom';
import { MalformedError } from '#shared/base/text/position.ts';
import { NodeBudget } from '../budget.ts';
import type { DocumentFormat, DocumentLimits, Namespaces, ParsedDocument } from '../document.ts';
import { createDocument } from './dom.ts';
import { Editor } from './editor.ts';
import { parseFragment } from './fragment.ts';
import { mediaTypeOfRoot } from './media-type.ts';
import { parseXml } from './parse.ts';
import { serialiseNode, XML_DECLARATION } from './serialise.ts';
import { soapFault } from './soap.ts';
import { XmlNode } from './xml-node.ts';
import { checkXPath, evaluateXPath } from './xpath.ts';

export const xmlFormat: DocumentFormat = {
  name: 'XML',
  accept: 'application/atom+xml, application/xml, text/xml, */*;q=0.1',
  compile,
  checkFragment,
  checkSelector: checkXPath,
};

function compile(text: string, limits: DocumentLimits): () => ParsedDocument {
  const parsing = new NodeBudget(limits);
  const tree = parseXml(text, { budget: parsing });
  let spare: Document | undefined;
  return () => {
    const document = spare ?? createDocument(tree);
    spare = undefined;
    const root: Element | null = document.documentElement;
    if (root === null) throw new MalformedError('There is no root element.');
    const budget = new NodeBudget(limits);
    budget.spend(parsing.spent);
    const owner = { editor: new Editor(document), budget };
    return {
      syntax: 'XML',
      top: new XmlNode(document, owner),
      root: new XmlNode(root, owner),
      items: (selector) => {
        const found = evaluateXPath(selector, document);
        return typeof found === 'string' ? [] : found.map((node) => new XmlNode(node, owner));
      },
      nodeCount: () => budget.spent,
      mediaType: () => mediaTypeOfRoot(root.namespaceURI),
      serialise: () => XML_DECLARATION + serialiseNode(document),
      fault: () => soapFault(root),
      release(): void {
        spare = owner.editor.restore();
      },
    };
  };
}

function checkFragment(markup: string, namespaces: Namespaces, limits: DocumentLimits): void {
  parseFragment({ markup, namespaces, fillings: [] }, { scope: new Map(), depth: 0, budget: new NodeBudget(limits) });
}
