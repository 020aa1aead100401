import { Element, type Node } from '@xmldom/xmldom';
import { inDocumentOrder } from './document-order.ts';
import { isDeclaration } from './dom.ts';
import type { PrefixResolver } from './xpath-patch.ts';

const STEP = /^(@?)(?:([A-Za-z_][\w.-]*):)?([A-Za-z_][\w.-]*)$/;

interface Step {
  readonly axis: 'child' | 'descendant' | 'attribute';
  readonly uri: string;
  readonly name: string;
}

export type PlainPath = (from: Node) => Node[];

/**
 * Most XPaths only name their way down, as `./a:content/@type` and `//a:entry` do. Walking those spares the
 * library's context and node sets. Undefined for any other.
 */
export function compilePlainPath(expression: string, prefixes: PrefixResolver): PlainPath | undefined {
  const [start = ''] = /^(?:\.?\/\/?)?/.exec(expression) ?? [];
  const steps: Step[] = [];
  for (const text of expression.slice(start.length).split('/')) {
    const [, at, prefix, name] = STEP.exec(text) ?? [];
    const uri = prefix === undefined ? '' : prefixes.getNamespace(prefix);
    const descends = steps.length === 0 && start.endsWith('//');
    if (name === undefined || uri === null || (at && descends)) return undefined;
    const axis = descends ? 'descendant' : 'child';
    steps.push({ axis: at ? 'attribute' : axis, uri, name });
  }
  const isAbsolute = start.startsWith('/');
  return (from) => {
    let nodes = [isAbsolute ? (from.ownerDocument ?? from) : from];
    for (const step of steps) {
      const found: Node[] = [];
      for (const node of nodes) collect(node, step, found);
      nodes = found;
    }
    return inDocumentOrder(nodes);
  };
}

function collect(from: Node, step: Step, found: Node[]): void {
  if (step.axis === 'attribute') {
    if (from instanceof Element)
      for (const attribute of from.attributes)
        if (matches(attribute, step) && !isDeclaration(attribute)) found.push(attribute);
    return;
  }
  for (let child = from.firstChild; child; child = child.nextSibling) {
    if (!(child instanceof Element)) continue;
    if (matches(child, step)) found.push(child);
    if (step.axis === 'descendant') collect(child, step, found);
  }
}

function matches({ localName, namespaceURI }: Node, { name, uri }: Step): boolean {
  return localName === name && (namespaceURI ?? '') === uri;
}
