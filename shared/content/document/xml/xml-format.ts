import type { Document, Element } from '@xmldom/xmldom';
import type { Steps } from '#shared/base/event-loop/slices.ts';
import { MalformedError } from '#shared/base/text/position.ts';
import { NodeBudget } from '../budget.ts';
import type { DocumentFormat, DocumentLimits, Namespaces, ParsedDocument } from '../document.ts';
import { createDocument, createDocumentInSteps } from './dom.ts';
import { Editor } from './editor.ts';
import { parseFragment } from './fragment.ts';
import { mediaTypeOfRoot } from './media-type.ts';
import { parseXml, parseXmlInSteps } from './parse.ts';
import { serialiseNode, XML_DECLARATION } from './serialise.ts';
import { soapFault } from './soap.ts';
import { XmlNode } from './xml-node.ts';
import { checkXPath, evaluateXPath } from './xpath.ts';

export const xmlFormat: DocumentFormat = {
  name: 'XML',
  accept: 'application/atom+xml, application/xml, text/xml, */*;q=0.1',
  compile,
  readInSteps,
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
    return open(document, parsing, (restored) => {
      spare = restored;
    });
  };
}

function* readInSteps(text: string, limits: DocumentLimits): Steps<ParsedDocument> {
  const parsing = new NodeBudget(limits);
  return open(yield* createDocumentInSteps(yield* parseXmlInSteps(text, { budget: parsing })), parsing);
}

function open(document: Document, parsing: NodeBudget, reuse?: (restored?: Document) => void): ParsedDocument {
  const root: Element | null = document.documentElement;
  if (root === null) throw new MalformedError('There is no root element.');
  const budget = new NodeBudget(parsing.limits);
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
    serialise: (setAside) => XML_DECLARATION + serialiseNode(document, setAside),
    fault: () => soapFault(root),
    release: () => reuse?.(owner.editor.restore()),
  };
}

function checkFragment(markup: string, namespaces: Namespaces, limits: DocumentLimits): void {
  parseFragment({ markup, namespaces, fillings: [] }, { scope: new Map(), depth: 0, budget: new NodeBudget(limits) });
}
