// xpath takes quadratic time over large node sets, departs from XPath's data model, and has no public way to check an
// expression's names. Correcting that assumes:
// - It is one CommonJS file, which exports the classes of `XPathLibrary` below.
// - A node set is its `nodes` and `size`. Paths and unions fill it by `addArray`, and `toArray` and `first` order it.
// - Every step goes through `PathExpr.applyStep`, and every string value through `stringForNode`.
// - A parsed expression is a tree of objects, with `steps`, `prefix`, `functionName` and `variable` among their members.
// - A namespace node has `isXPathNamespace` and `ownerElement`.
import { createRequire } from 'node:module';
import { Attr, type Node } from '@xmldom/xmldom';
import { inDocumentOrder } from './document-order.ts';
import { isCharacters, isDeclaration, textRun } from './dom.ts';

interface XPathValue {
  stringValue(): string;
}

interface NodeSet extends XPathValue {
  nodes: Node[];
  size: number;
  addArray(nodes: readonly Node[]): void;
  toArray(): Node[];
  first(): Node | null;
  stringForNode(node: Node): string;
}

interface Context {
  expressionContextNode: Node;
}

interface Step {
  axis: number;
  readonly predicates: readonly unknown[];
  readonly nodeTest: { readonly type: number };
}

export interface ParsedXPath {
  evaluate(context: Context): XPathValue;
}

export interface PrefixResolver {
  getNamespace(prefix: string): string | null;
}

interface FunctionResolver {
  getFunction(localName: string, namespace: string): unknown;
}

export interface UsedName {
  readonly kind: 'prefix' | 'function' | 'variable';
  readonly name: string;
}

/** The parts of xpath 0.1 that are used here. Its own typings leave them out, and assume a browser's DOM. */
interface XPathLibrary {
  XPathParser: new () => { parse(expression: string): ParsedXPath };
  XPathContext: new (variables: null, prefixes: PrefixResolver, functions: FunctionResolver) => Context;
  FunctionResolver: new () => FunctionResolver;
  XNodeSet: { new (): NodeSet; prototype: NodeSet };
  PathExpr: { applyStep(step: Step, context: Context, node: Node): Node[] };
  Step: Record<'ATTRIBUTE' | 'CHILD' | 'DESCENDANT' | 'DESCENDANTORSELF', number>;
  NodeTest: { NODE: number };
}

export const xpath = loadPrivateCopy();
makeNodeSetsLinear(xpath.XNodeSet.prototype);
followTheDataModel(xpath);

// The corrections below must not reach a host application that uses xpath too.
function loadPrivateCopy(): XPathLibrary {
  const require = createRequire(import.meta.url);
  const path = require.resolve('xpath');
  const hostsCopy = require.cache[path];
  delete require.cache[path];
  const library: XPathLibrary = require('xpath');
  if (hostsCopy) require.cache[path] = hostsCopy;
  else delete require.cache[path];
  return library;
}

// The library finds duplicates by scanning, and sorts by scanning siblings: 25 s for //entry on 10,000 entries.
function makeNodeSetsLinear(nodeSet: NodeSet): void {
  nodeSet.addArray = function (this: NodeSet, nodes: readonly Node[]): void {
    this.nodes = this.size + nodes.length < 2 ? [...this.nodes, ...nodes] : [...new Set([...this.nodes, ...nodes])];
    this.size = this.nodes.length;
  };
  nodeSet.toArray = function (this: NodeSet): Node[] {
    return inDocumentOrder(this.nodes);
  };
  nodeSet.first = function (this: NodeSet): Node | null {
    return this.toArray()[0] ?? null;
  };
}

// XPath 1.0, sections 2.3, 5.3 and 5.7: a name matches an attribute only on the attribute axis, a namespace
// declaration is not an attribute, and adjacent text and CDATA are one node.
function followTheDataModel({ PathExpr, Step, NodeTest, XNodeSet }: XPathLibrary): void {
  const { applyStep } = PathExpr;
  PathExpr.applyStep = (step, context, from) =>
    applyStep(step, context, from).filter((node) => {
      if (!(node instanceof Attr)) return !(isCharacters(node) && isCharacters(node.previousSibling));
      return step.axis === Step.ATTRIBUTE ? !isDeclaration(node) : step.nodeTest.type === NodeTest.NODE;
    });
  const { stringForNode } = XNodeSet.prototype;
  XNodeSet.prototype.stringForNode = function (this: NodeSet, node: Node): string {
    if (!isCharacters(node)) return stringForNode.call(this, node);
    return isCharacters(node.previousSibling) ? '' : textRun(node).reduce((text, { data }) => text + data, '');
  };
}

// //a visits every node and then asks each for its children. Without predicates, descendant::a is the same in one walk.
export function shortenDescents(part: unknown): void {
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

/** The names in a parsed expression, outermost first. */
export function namesIn(part: unknown): UsedName[] {
  if (typeof part !== 'object' || part === null) return [];
  const names: UsedName[] = [];
  if ('prefix' in part && typeof part.prefix === 'string') names.push({ kind: 'prefix', name: part.prefix });
  if ('functionName' in part && typeof part.functionName === 'string')
    names.push({ kind: 'function', name: part.functionName });
  if ('variable' in part) names.push({ kind: 'variable', name: String(part.variable) });
  return names.concat(Object.values(part).flatMap(namesIn));
}

/** The namespace axis makes nodes of its own, which are no part of the document. */
export function isNamespaceNode(node: Node): boolean {
  return 'isXPathNamespace' in node;
}
