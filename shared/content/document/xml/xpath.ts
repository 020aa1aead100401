import { NAMESPACE, type Node } from '@xmldom/xmldom';
import { messageOf } from '#shared/base/result/errors.ts';
import { didYouMean, quote } from '#shared/base/text/wording.ts';
import type { Selector } from '../document.ts';
import { createDocument } from './dom.ts';
import { type ParsedXPath, type PrefixResolver, type Step, xpath } from './xpath-library.ts';

interface Compiled {
  readonly parsed: ParsedXPath;
  readonly prefixes: PrefixResolver;
}

const parser = new xpath.XPathParser();
const functions = new xpath.FunctionResolver();
const emptySet = new xpath.XNodeSet();
const compiledSelectors = new WeakMap<Selector, Compiled>();

/** The selected nodes in document order, or the string form of a computed string, number or boolean. */
export function evaluateXPath(selector: Selector, node: Node): Node[] | string {
  const { parsed, prefixes } = compile(selector);
  const context = new xpath.XPathContext(null, prefixes, functions);
  context.expressionContextNode = node;
  const value = parsed.evaluate(context);
  return value instanceof xpath.XNodeSet ? value.toArray() : value.stringValue();
}

export function stringValue(node: Node): string {
  return emptySet.stringForNode(node);
}

export function checkXPath(selector: Selector): string | undefined {
  try {
    const unknown = findUnknownName(compile(selector).parsed, selector);
    // A trial run shows wrong argument counts and types.
    if (unknown === undefined) evaluateXPath(selector, createDocument([]));
    return unknown;
  } catch (error) {
    return `${quote(selector.expression)} is not a valid XPath (${messageOf(error)}).`;
  }
}

function compile(selector: Selector): Compiled {
  let compiled = compiledSelectors.get(selector);
  if (compiled === undefined) {
    const getNamespace = (prefix: string): string | null =>
      prefix === 'xml' ? NAMESPACE.XML : (selector.namespaces.get(prefix) ?? null);
    compiled = { parsed: parser.parse(selector.expression), prefixes: { getNamespace } };
    shortenDescents(compiled.parsed);
    compiledSelectors.set(selector, compiled);
  }
  return compiled;
}

// //a visits every node and then asks each for its children. Without predicates, descendant::a is the same in one walk.
function shortenDescents(part: unknown): void {
  if (typeof part !== 'object' || part === null) return;
  for (const child of Object.values(part)) shortenDescents(child);
  if (!('steps' in part && Array.isArray(part.steps))) return;
  const steps: Step[] = part.steps;
  const is = (step: Step | undefined, axis: number): step is Step =>
    step?.axis === axis && step.predicates.length === 0;
  for (let index = steps.length - 2; index >= 0; index -= 1) {
    const [step, next] = [steps[index], steps[index + 1]];
    if (
      !is(step, xpath.Step.DESCENDANTORSELF) ||
      step.nodeTest.type !== xpath.NodeTest.NODE ||
      !is(next, xpath.Step.CHILD)
    )
      continue;
    next.axis = xpath.Step.DESCENDANT;
    steps.splice(index, 1);
  }
}

// The library resolves a name only when evaluation reaches it, which may first happen with a visitor's post.
function findUnknownName(part: unknown, selector: Selector): string | undefined {
  if (typeof part !== 'object' || part === null) return undefined;
  if ('prefix' in part && typeof part.prefix === 'string' && !compile(selector).prefixes.getNamespace(part.prefix)) {
    return `Unknown prefix ${quote(part.prefix)}: add a NamespaceMapping for it.${didYouMean(part.prefix, selector.namespaces.keys())}`;
  }
  if (
    'functionName' in part &&
    typeof part.functionName === 'string' &&
    !functions.getFunction(part.functionName, '')
  ) {
    return `XPath 1.0 has no function ${part.functionName}().`;
  }
  if ('variable' in part) return `An XPath here cannot use the variable $${part.variable}.`;
  return Object.values(part).reduce(
    (found: string | undefined, child) => found ?? findUnknownName(child, selector),
    undefined,
  );
}
