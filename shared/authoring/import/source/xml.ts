import { NAMESPACE } from '@xmldom/xmldom';
import { SinkError } from '#shared/base/result/errors.ts';
import type { Place } from '#shared/base/settings/problem.ts';
import { MalformedError, positionAt } from '#shared/base/text/position.ts';
import { NodeBudget } from '#shared/content/document/budget.ts';
import { localName } from '#shared/content/document/xml/local-name.ts';
import { parseXml, type TreeElement } from '#shared/content/document/xml/parse.ts';
import { refusal } from '../refusal.ts';
import type { SourceDocument } from './documents.ts';

const LIMITS = { depth: 256, nodes: 5_000_000, field: 1_000_000 };

export interface QualifiedName {
  /** Empty for none. */
  readonly namespace: string;
  readonly name: string;
}

interface Origin {
  readonly document: SourceDocument;
  readonly offsets: ReadonlyMap<TreeElement, number>;
}

/** An element of a description, which knows its place and its prefixes. */
export class XmlElement implements QualifiedName {
  readonly tree: TreeElement;
  readonly parent: XmlElement | undefined;
  readonly name: string;
  readonly #origin: Origin;
  #children: readonly XmlElement[] | undefined;

  constructor(tree: TreeElement, origin: Origin, parent?: XmlElement) {
    this.tree = tree;
    this.parent = parent;
    this.name = localName(tree.name);
    this.#origin = origin;
  }

  get namespace(): string {
    return this.tree.uri;
  }

  get document(): SourceDocument {
    return this.#origin.document;
  }

  /** Its line is counted when it is read, which only a message does. */
  get place(): Place {
    const { document, offsets } = this.#origin;
    const offset = offsets.get(this.tree) ?? 0;
    return {
      file: document.file,
      get line(): number {
        return positionAt(document.text, document.text.lastIndexOf('<', offset - 1)).line;
      },
    };
  }

  get text(): string {
    return textOf(this.tree);
  }

  attribute(name: string, namespace: string = ''): string | undefined {
    return this.tree.attributes.find((each) => each.uri === namespace && localName(each.name) === name)?.value;
  }

  /** All child elements, or those with this local name. Each is always the same object. */
  children(name?: string): readonly XmlElement[] {
    this.#children ??= this.tree.children.flatMap((node) =>
      node.kind === 'element' ? new XmlElement(node, this.#origin, this) : [],
    );
    return name === undefined ? this.#children : this.#children.filter((child) => child.name === name);
  }

  child(name: string): XmlElement | undefined {
    return this.children().find((child) => child.name === name);
  }

  /** A prefixed name in an attribute's value. Undefined if its prefix is not declared. */
  resolve(written: string): QualifiedName | undefined {
    const qualified = written.trim();
    const prefix = qualified.slice(0, Math.max(0, qualified.indexOf(':')));
    const namespace = prefix === 'xml' ? NAMESPACE.XML : this.#declared(prefix ? `xmlns:${prefix}` : 'xmlns');
    return prefix && namespace === undefined ? undefined : { namespace: namespace ?? '', name: localName(qualified) };
  }

  #declared(attribute: string): string | undefined {
    const own = this.tree.attributes.find(({ name }) => name === attribute)?.value;
    return own !== undefined || this.parent === undefined ? own : this.parent.#declared(attribute);
  }
}

const roots = new WeakMap<SourceDocument, XmlElement>();

/** The document's root element, parsed once. */
export function readXml(document: SourceDocument): XmlElement {
  const root = roots.get(document) ?? parseRoot(document);
  roots.set(document, root);
  return root;
}

function parseRoot(document: SourceDocument): XmlElement {
  const { file, text } = document;
  const offsets = new Map<TreeElement, number>();
  try {
    const root = parseXml(withoutAttributeLists(text), { budget: new NodeBudget(LIMITS), offsets }).find(
      (node) => node.kind === 'element',
    );
    if (root === undefined) throw new MalformedError('It has no root element.');
    return new XmlElement(root, { document, offsets });
  } catch (error) {
    if (error instanceof MalformedError)
      throw refusal({ file, line: error.position.line }, `This is not well-formed XML. ${error.message}`);
    if (!(error instanceof SinkError)) throw error;
    const { line } = positionAt(text, [...offsets.values()].at(-1) ?? 0);
    throw refusal({ file, line }, `It has more than ${LIMITS.nodes} nodes, or more than ${LIMITS.depth} levels.`);
  }
}

// The W3C's own schemas, such as that of XML signatures, declare attributes in a DTD, which change nothing.
function withoutAttributeLists(text: string): string {
  return text.replace(/<!ATTLIST\s[^<>]*>/g, (declaration) => declaration.replace(/\S/g, ' '));
}

function textOf({ children }: TreeElement): string {
  return children
    .map((node) => {
      if (node.kind === 'element') return textOf(node);
      return node.kind === 'text' || node.kind === 'cdata' ? node.text : '';
    })
    .join('');
}
