import { NAMESPACE, type Node } from '@xmldom/xmldom';
import { messageOf } from '#shared/base/result/errors.ts';
import { didYouMean, quote } from '#shared/base/text/wording.ts';
import type { Selector } from '../document.ts';
import { createDocument } from './dom.ts';
import { compilePlainPath, type PlainPath } from './plain-path.ts';
import { namesIn, type ParsedXPath, type PrefixResolver, shortenDescents, xpath } from './xpath-patch.ts';

interface Compiled {
  readonly parsed: ParsedXPath;
  readonly prefixes: PrefixResolver;
  readonly plain?: PlainPath;
}

const parser = new xpath.XPathParser();
const functions = new xpath.FunctionResolver();
const emptySet = new xpath.XNodeSet();
const compiledSelectors = new WeakMap<Selector, Compiled>();

/** The selected nodes in document order, or the string form of a computed string, number or boolean. */
export function evaluateXPath(selector: Selector, node: Node): Node[] | string {
  const { parsed, prefixes, plain } = compile(selector);
  if (plain) return plain(node);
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
    const unknown = findUnknownName(selector);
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
    const prefixes = { getNamespace };
    const plain = compilePlainPath(selector.expression, prefixes);
    compiled = { parsed: parser.parse(selector.expression), prefixes, plain };
    shortenDescents(compiled.parsed);
    compiledSelectors.set(selector, compiled);
  }
  return compiled;
}

// The library resolves a name only when evaluation reaches it, which may first happen with a visitor's post.
function findUnknownName(selector: Selector): string | undefined {
  const { parsed, prefixes } = compile(selector);
  for (const { kind, name } of namesIn(parsed)) {
    if (kind === 'prefix' && !prefixes.getNamespace(name))
      return `Unknown prefix ${quote(name)}: add a NamespaceMapping for it.${didYouMean(name, selector.namespaces.keys())}`;
    if (kind === 'function' && !functions.getFunction(name, '')) return `XPath 1.0 has no function ${name}().`;
    if (kind === 'variable') return `An XPath here cannot use the variable $${name}.`;
  }
  return undefined;
}
