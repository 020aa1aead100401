import { localName } from '#shared/content/document/xml/local-name.ts';
import { escapeAttribute } from '#shared/content/document/xml/serialise.ts';
import type { XmlElement } from '../source/xml.ts';
import {
  type Component,
  type ComponentKind,
  type Declaration,
  isQualified,
  isSchemaNamespace,
  XML,
  XS,
} from './component.ts';
import type { SchemaSet } from './schema-set.ts';

const FIXED_PREFIXES: ReadonlyMap<string, string> = new Map([
  ['', ''],
  [XML, 'xml'],
]);
// Words for people, and what XSD 1.1 adds, which libxml2 does not know.
const LEFT_OUT = ['annotation', 'assert', 'assertion', 'alternative', 'openContent', 'explicitTimezone'];
const REWRITTEN = ['id', 'name', 'form', 'final'];
const REFERRING: readonly ComponentKind[] = ['element', 'group', 'attribute', 'attributeGroup'];

/** Writes the components of one namespace anew, so that they no longer depend on the schema in which they stood. */
export class SchemaCopy {
  /** The namespaces that its components refer to, with their prefixes. */
  readonly prefixes = new Map<string, string>();
  readonly #lines: string[] = [];
  readonly #namespace: string;
  readonly #set: SchemaSet;
  readonly #need: (component: Component) => void;

  /** `need` is told each component that is referred to. */
  constructor(namespace: string, set: SchemaSet, need: (component: Component) => void) {
    this.#namespace = namespace;
    this.#set = set;
    this.#need = need;
  }

  add(component: Component): void {
    this.#write(component, 1, component);
  }

  /** An element that holds these, in order. One that is no component is a WSDL's part, with a name and a type. */
  addWrapper(name: string, members: readonly (Component | Declaration)[]): void {
    this.#lines.push(`  <xs:element name="${escapeAttribute(name)}">`, '    <xs:complexType>', '      <xs:sequence>');
    for (const member of members) {
      const attributes: Attributes =
        'kind' in member
          ? [['ref', this.#withHeirs(member)]]
          : [['name', member.node.attribute('name')?.trim()], ['form', 'unqualified'], ...this.#attributesOf(member)];
      this.#lines.push(`        <xs:element${markup(attributes)}/>`);
    }
    this.#lines.push('      </xs:sequence>', '    </xs:complexType>', '  </xs:element>');
  }

  /** `files` has the file of each namespace that is to be imported. */
  text(files: ReadonlyMap<string, string>): string {
    const declared = [...this.prefixes].filter(([namespace]) => !FIXED_PREFIXES.has(namespace));
    const head = markup([
      ['xmlns:xs', XS],
      ...declared.map(([namespace, prefix]) => [`xmlns:${prefix}`, namespace] as const),
      ['targetNamespace', this.#namespace || undefined],
      ['elementFormDefault', 'qualified'],
    ]);
    const imports = [...files]
      .filter(([namespace]) => namespace !== this.#namespace)
      .map(
        ([namespace, file]) =>
          `  <xs:import${markup([
            ['namespace', namespace || undefined],
            ['schemaLocation', file],
          ])}/>`,
      );
    return [`<xs:schema${head}>`, ...imports, ...this.#lines, '</xs:schema>\n'].join('\n');
  }

  #write(declaration: Declaration, depth: number, top: Component): void {
    const { node, schema } = declaration;
    const indent = '  '.repeat(depth);
    const reference = node.attribute('ref');
    const kind = REFERRING.find((each) => each === node.name);
    if (kind && reference && !this.#set.find(kind, reference, declaration)) {
      if (kind === 'element') this.#lines.push(`${indent}<xs:any${markup(wildcardFor(node, reference))}/>`);
      return;
    }
    const name = depth === 1 ? top.name : node.attribute('name')?.trim();
    const form = depth > 1 && name ? formOf(declaration) : undefined;
    const tag = `xs:${depth === 1 && top.kind === 'element' ? 'element' : node.name}`;
    const start = `${indent}<${tag}${markup([['name', name], ['form', form], ...this.#attributesOf(declaration)])}`;
    const children = node.children().filter(isCopied);
    this.#lines.push(children.length === 0 ? `${start}/>` : `${start}>`);
    for (const child of children) this.#write({ node: child, schema }, depth + 1, top);
    if (children.length > 0) this.#lines.push(`${indent}</${tag}>`);
  }

  #attributesOf(declaration: Declaration): Attributes {
    const { node } = declaration;
    const own = node.tree.attributes
      .filter(({ name, uri }) => uri === '' && name !== 'xmlns' && !REWRITTEN.includes(name))
      .map(({ name, value }) => [name, this.#rewrite(name, value, declaration)] as const);
    // What an author puts there by hand is declared in no file that was copied.
    const isStrict =
      /^any(Attribute)?$/.test(node.name) && (node.attribute('processContents') ?? 'strict') === 'strict';
    return isStrict ? [...own.filter(([name]) => name !== 'processContents'), ['processContents', 'lax']] : own;
  }

  #rewrite(attribute: string, written: string, from: Declaration): string | undefined {
    switch (attribute) {
      case 'type': {
        const type = this.#set.findType(written, from);
        return typeof type === 'object' ? this.#withHeirs(type) : type && `xs:${type}`;
      }
      case 'base':
      case 'itemType':
      case 'memberTypes':
        return written.replace(/\S+/g, (each) => {
          const type = this.#set.findType(each, from) ?? 'anySimpleType';
          return typeof type === 'object' ? this.#nameOf(type) : `xs:${type}`;
        });
      case 'ref':
      case 'substitutionGroup': {
        const found = this.#set.find(REFERRING.find((kind) => kind === from.node.name) ?? 'element', written, from);
        return found && (attribute === 'ref' ? this.#withHeirs(found) : this.#nameOf(found));
      }
      case 'refer':
        return this.#qualified(this.#namespace, localName(written));
      case 'xpath':
        return written.replace(/[\p{L}_][\p{L}\d._-]*:(?!:)(?=[\p{L}_*])/gu, (prefix) =>
          this.#qualified(from.node.resolve(prefix)?.namespace ?? '', ''),
        );
      default:
        return written;
    }
  }

  #withHeirs(component: Component): string {
    for (const heir of this.#set.heirsOf(component)) this.#need(heir);
    return this.#nameOf(component);
  }

  #nameOf(component: Component): string {
    this.#need(component);
    return this.#qualified(component.namespace, component.name);
  }

  #qualified(namespace: string, name: string): string {
    const own = namespace === this.#namespace ? 'tns' : `ns${this.prefixes.size + 1}`;
    const prefix = this.prefixes.get(namespace) ?? FIXED_PREFIXES.get(namespace) ?? own;
    this.prefixes.set(namespace, prefix);
    return prefix ? `${prefix}:${name}` : name;
  }
}

type Attributes = readonly (readonly [name: string, value: string | undefined])[];

function markup(attributes: Attributes): string {
  return attributes
    .map(([name, value]) => (value === undefined ? '' : ` ${name}="${escapeAttribute(value)}"`))
    .join('');
}

/** Only where it is not the copy's default. */
function formOf(local: Declaration): string | undefined {
  if (local.node.name === 'element') return isQualified(local) ? undefined : 'unqualified';
  return local.node.name === 'attribute' && isQualified(local) ? 'qualified' : undefined;
}

function wildcardFor(element: XmlElement, reference: string): Attributes {
  return [
    ['namespace', element.resolve(reference)?.namespace || '##local'],
    ['processContents', 'skip'],
    ['minOccurs', element.attribute('minOccurs')],
    ['maxOccurs', element.attribute('maxOccurs')],
  ];
}

function isCopied(node: XmlElement): boolean {
  if (!isSchemaNamespace(node.namespace) || LEFT_OUT.includes(node.name)) return false;
  if (node.name !== 'keyref') return true;
  // A key on another element may not have been copied.
  const key = node.resolve(node.attribute('refer') ?? '')?.name;
  return node.parent?.children().some((sibling) => sibling.attribute('name') === key) ?? false;
}
