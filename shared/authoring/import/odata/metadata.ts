import { appendTo } from '#shared/base/collections/append.ts';
import { quote } from '#shared/base/text/wording.ts';
import { refusal } from '../refusal.ts';
import type { XmlElement } from '../source/xml.ts';

export const SAP = 'http://www.sap.com/Protocols/SAPData';
const DEFINITIONS = ['EntityType', 'ComplexType', 'EnumType', 'TypeDefinition', 'Association'];
const MOST_BASE_TYPES = 100;

/** A $metadata document, with its definitions by name. What it refers to by edmx:Reference is never read. */
export class Metadata {
  readonly version: 2 | 4;
  readonly schemas: readonly XmlElement[];
  /** Whether SAP's ABAP gateway wrote it. There, Nullable="false" only says that an empty value is not null. */
  readonly isAbap: boolean;
  readonly #namespaceByAlias = new Map<string, string>();
  readonly #definitions = new Map<string, XmlElement>();
  readonly #derived = new Map<XmlElement, XmlElement[]>();

  constructor(root: XmlElement) {
    const isV4 = root.namespace.includes('oasis-open.org') || root.attribute('Version')?.startsWith('4');
    this.version = isV4 ? 4 : 2;
    this.schemas = root.child('DataServices')?.children('Schema') ?? [];
    if (this.schemas.length === 0)
      throw refusal(root.place, "It has no DataServices with a Schema. Give the service's $metadata.");
    this.isAbap = this.schemas.some(isWrittenByAbap);
    const includes = root.children('Reference').flatMap((reference) => reference.children('Include'));
    for (const each of [...includes, ...this.schemas.flatMap((schema) => [schema, ...schema.children('Using')])]) {
      const alias = each.attribute('Alias');
      if (alias) this.#namespaceByAlias.set(alias, each.attribute('Namespace') ?? '');
    }
    for (const element of this.schemas.flatMap((schema) => schema.children()))
      if (DEFINITIONS.includes(element.name)) this.#definitions.set(fullNameOf(element), element);
    for (const type of this.#definitions.values()) {
      const base = this.find(type.attribute('BaseType'));
      if (base) appendTo(this.#derived, base, type);
    }
  }

  /** A qualified name, with the namespace in place of an alias. */
  expand(name: string): string {
    const dot = name.lastIndexOf('.');
    const namespace = this.#namespaceByAlias.get(name.slice(0, Math.max(0, dot)));
    return namespace === undefined ? name : namespace + name.slice(dot);
  }

  find(name: string = ''): XmlElement | undefined {
    return this.#definitions.get(this.expand(name.trim()));
  }

  /** The type that an attribute names. */
  require(element: XmlElement, attribute: string): XmlElement {
    const name = element.attribute(attribute) ?? '';
    const found = this.find(name);
    if (found) return found;
    throw refusal(element.place, `The type ${quote(name)} is not defined here, and references are not followed.`);
  }

  /** A type's base types from the first on, and then itself. */
  lineageOf(type: XmlElement): XmlElement[] {
    const lineage = [type];
    for (let own = type; own.attribute('BaseType'); lineage.unshift(own)) {
      own = this.require(own, 'BaseType');
      if (lineage.includes(own)) throw refusal(own.place, `The type ${quote(nameOf(own))} is derived from itself.`);
      if (lineage.length > MOST_BASE_TYPES)
        throw refusal(type.place, `The type ${quote(nameOf(type))} has more than ${MOST_BASE_TYPES} base types.`);
    }
    return lineage;
  }

  /** All that derive from it, however indirectly. */
  descendantsOf(type: XmlElement): XmlElement[] {
    const found = new Set([type]);
    for (const each of found) for (const derived of this.#derived.get(each) ?? []) found.add(derived);
    return [...found].slice(1);
  }

  /** Its properties or navigation properties, with those that it inherits. */
  membersOf(type: XmlElement, kind: 'Property' | 'NavigationProperty'): XmlElement[] {
    const all = this.lineageOf(type).flatMap((each) => each.children(kind));
    return [...new Map(all.map((member) => [nameOf(member), member])).values()];
  }

  keysOf(type: XmlElement): string[] {
    const key = this.lineageOf(type).findLast((each) => each.child('Key'));
    return key?.child('Key')?.children('PropertyRef').map(nameOf) ?? [];
  }
}

export function nameOf(element: XmlElement): string {
  return element.attribute('Name') ?? '';
}

/** Of a schema's child. */
export function fullNameOf(element: XmlElement): string {
  return `${element.parent?.attribute('Namespace')}.${nameOf(element)}`;
}

/** A member's type, and whether it is a collection of that. */
export function typeOf(member: XmlElement): { name: string; isList: boolean } {
  const written = member.attribute('Type')?.trim() ?? '';
  const item = /^Collection\((.*)\)$/.exec(written)?.[1];
  return { name: item ?? written, isList: item !== undefined };
}

/** An attribute of Microsoft's namespaces, which differ by version. */
export function vendorAttribute({ tree }: XmlElement, name: string): string | undefined {
  return tree.attributes.find((each) => each.name === name || each.name.endsWith(`:${name}`))?.value;
}

function isWrittenByAbap(schema: XmlElement): boolean {
  return (
    schema.attribute('Namespace')?.startsWith('com.sap.gateway.') ||
    schema.attribute('schema-version', SAP) !== undefined ||
    schema.children().some((each) => each.attribute('content-version', SAP) !== undefined)
  );
}
