import { type Document, type Element, NAMESPACE, type Node } from '@xmldom/xmldom';
import { MalformedError } from '#shared/base/text/position.ts';
import type { NodeBudget } from '../budget.ts';
import type { Fragment, Namespaces } from '../document.ts';
import { placeholdersIn } from '../placeholder.ts';
import { createNode, depthOf, namespacesInScope } from './dom.ts';
import { parseXml, type TreeNode } from './parse.ts';

const PROLOG = /^\s*(?:<\?xml\s|<!DOCTYPE\s)/;

interface Site {
  readonly scope: Namespaces;
  readonly depth: number;
  readonly budget: NodeBudget;
}

/** Makes the nodes that the fragments stand for inside `parent`. Values are filled in after parsing. */
export function instantiate(
  fragments: readonly Fragment[],
  document: Document,
  parent: Element,
  budget: NodeBudget,
): Node[] {
  const site: Site = { scope: namespacesInScope(parent), depth: depthOf(parent), budget };
  return fragments.flatMap((fragment) => {
    const spentBefore = budget.spent;
    const tree = parseFragment(fragment, site);
    const fillings = fragment.fillings ?? [undefined];
    budget.spend((budget.spent - spentBefore) * (fillings.length - 1));
    return fillings.flatMap((filling) => tree.map((node) => createNode(document, node, filling)));
  });
}

export function parseFragment({ markup, namespaces, fillings }: Fragment, { scope, depth, budget }: Site): TreeNode[] {
  const borrowed = new Map<string, string>();
  const resolvePrefix = (prefix: string): string | undefined => {
    const fromProfile = scope.has(prefix) ? undefined : namespaces.get(prefix);
    if (fromProfile !== undefined) borrowed.set(prefix, fromProfile);
    return fromProfile ?? scope.get(prefix);
  };
  const tree = parseXml(markup, { budget, depth, resolvePrefix, fragment: !PROLOG.test(markup) });
  if (fillings !== undefined) tree.forEach(refuseUnfillablePlaceholders);
  return tree.map((node) => declare(node, borrowed));
}

// A prefix that only the profile knows must be declared in the document that is sent.
function declare(node: TreeNode, prefixes: Namespaces): TreeNode {
  if (node.kind !== 'element' || prefixes.size === 0) return node;
  const declarations = Array.from(prefixes, ([prefix, value]) => ({
    name: `xmlns:${prefix}`,
    uri: NAMESPACE.XMLNS,
    value,
  }));
  const missing = declarations.filter(({ name }) => !node.attributes.some((attribute) => attribute.name === name));
  return { ...node, attributes: [...missing, ...node.attributes] };
}

// Left unfilled, such a placeholder would silently drop the value.
function refuseUnfillablePlaceholders(node: TreeNode): void {
  if (node.kind !== 'element') return;
  if (node.attributes.some(({ uri, value }) => uri === NAMESPACE.XMLNS && placeholdersIn(value).length > 0)) {
    throw new MalformedError('A value cannot be filled into a namespace declaration.');
  }
  node.children.forEach(refuseUnfillablePlaceholders);
}
