import type { Steps } from '#shared/base/event-loop/slices.ts';
import { NodeBudget } from '../budget.ts';
import type { DocumentFormat, DocumentLimits, Namespaces, ParsedDocument } from '../document.ts';
import { copy, instantiate } from './fragment.ts';
import { JsonNode } from './json-node.ts';
import { type JsonValue, parseJson, parseJsonInSteps } from './parse.ts';
import { checkSelection } from './selection.ts';
import { serialiseJson } from './serialise.ts';

export const jsonFormat: DocumentFormat = {
  name: 'JSON',
  accept: 'application/json, */*;q=0.1',
  compile,
  readInSteps,
  checkFragment,
  checkSelector: checkSelection,
};

function compile(text: string, limits: DocumentLimits, isReply = false): () => ParsedDocument {
  const parsing = new NodeBudget(limits);
  const tree = parseJson(text, parsing, 0, isReply);
  return () => open(copy(tree), parsing);
}

// Its tree is used only once, and needs no copy.
function* readInSteps(text: string, limits: DocumentLimits): Steps<ParsedDocument> {
  const parsing = new NodeBudget(limits);
  return open(yield* parseJsonInSteps(text, parsing, 0, true), parsing);
}

function open(tree: JsonValue, parsing: NodeBudget): ParsedDocument {
  const budget = new NodeBudget(parsing.limits);
  budget.spend(parsing.spent);
  const holder = [tree];
  const root = new JsonNode({ array: holder, index: 0 }, 0, budget);
  return {
    syntax: 'JSON',
    top: root,
    root,
    items: (selector) => root.select(selector).flatMap((node) => node.values()),
    nodeCount: () => budget.spent,
    mediaType: () => 'application/json',
    serialise: (setAside) => serialiseJson(holder[0] ?? null, setAside),
    fault: () => undefined,
  };
}

function checkFragment(markup: string, namespaces: Namespaces, limits: DocumentLimits): void {
  instantiate({ markup, namespaces, fillings: [{ value: '' }] }, 0, new NodeBudget(limits));
}
