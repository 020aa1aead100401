import { NodeBudget } from '../budget.ts';
import type { DocumentFormat, DocumentLimits, Namespaces, ParsedDocument } from '../document.ts';
import { copy, instantiate } from './fragment.ts';
import { JsonNode } from './json-node.ts';
import { parseJson } from './parse.ts';
import { checkSelection } from './selection.ts';

export const jsonFormat: DocumentFormat = {
  name: 'JSON',
  accept: 'application/json, */*;q=0.1',
  compile,
  checkFragment,
  checkSelector: checkSelection,
};

function compile(text: string, limits: DocumentLimits, isReply = false): () => ParsedDocument {
  const parsing = new NodeBudget(limits);
  const tree = parseJson(text, parsing, 0, isReply);
  return () => {
    const budget = new NodeBudget(limits);
    budget.spend(parsing.spent);
    const root = new JsonNode({ array: [copy(tree)], index: 0 }, 0, budget);
    return {
      syntax: 'JSON',
      top: root,
      root,
      items: (selector) => root.select(selector).flatMap((node) => node.values()),
      nodeCount: () => budget.spent,
      mediaType: () => 'application/json',
      serialise: () => root.markup(),
      fault: () => undefined,
    };
  };
}

function checkFragment(markup: string, namespaces: Namespaces, limits: DocumentLimits): void {
  instantiate({ markup, namespaces, fillings: [{ value: '' }] }, 0, new NodeBudget(limits));
}
