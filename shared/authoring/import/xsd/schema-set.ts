import { appendTo } from '#shared/base/collections/append.ts';
import type { ConfigError } from '#shared/base/settings/problem.ts';
import { quote } from '#shared/base/text/wording.ts';
import { refusal } from '../refusal.ts';
import type { XmlElement } from '../source/xml.ts';
import { BUILT_IN_TYPES } from './built-in-types.ts';
import {
  type Component,
  type ComponentKind,
  childrenOf,
  type Declaration,
  derivationOf,
  isSchemaNamespace,
  keyOf,
  type Schema,
} from './component.ts';

const KINDS: ReadonlyMap<string, ComponentKind> = new Map([
  ['element', 'element'],
  ['simpleType', 'type'],
  ['complexType', 'type'],
  ['group', 'group'],
  ['attribute', 'attribute'],
  ['attributeGroup', 'attributeGroup'],
]);

/** A type's declaration, or the name of a built-in one. */
export type Type = Component | Declaration | string;

/** The components of all schemas of a description, by name. */
export class SchemaSet {
  readonly #components = new Map<string, Component>();
  /** For each component of a `redefine`, the one that it replaces. */
  readonly #originals = new Map<XmlElement, Component>();
  #heirs: Map<Component, Component[]> | undefined;

  constructor(schemas: readonly Schema[]) {
    for (const schema of schemas)
      for (const component of componentsIn({ node: schema.root, schema }))
        if (!this.#components.has(indexOf(component))) this.#components.set(indexOf(component), component);
    for (const schema of schemas.toReversed())
      for (const change of childrenOf({ node: schema.root, schema }, 'redefine', 'override'))
        for (const component of componentsIn(change)) this.#replace(component);
  }

  #replace(component: Component): void {
    const original = this.#components.get(indexOf(component));
    const name = `${component.name}.${this.#originals.size + 1}`;
    if (original && component.node.parent?.name === 'redefine')
      this.#originals.set(component.node, { ...original, name });
    this.#components.set(indexOf(component), component);
  }

  /** Its own object for a component that was listed before it was made. */
  own(component: Component): Component {
    return this.#components.get(indexOf(component)) ?? component;
  }

  /** The component that `written` names, where `from` stands. */
  find(kind: ComponentKind, written: string, from: Declaration): Component | undefined {
    const name = from.node.resolve(written);
    if (name === undefined) return undefined;
    const within = (namespace: string): Component | undefined =>
      this.#components.get(indexOf({ kind, namespace, name: name.name }));
    // A bare name means the includer's namespace in a schema without one, and sloppy generators mean their own by it.
    const isBare = !written.includes(':') && !(isSchemaNamespace(name.namespace) && isBuiltIn(kind, name.name));
    const found = within(name.namespace) ?? (isBare ? within(from.schema.namespace) : undefined);
    return found && this.#originals.size > 0 ? this.#beforeRedefinition(found, from.node) : found;
  }

  #beforeRedefinition(found: Component, from: XmlElement): Component {
    if (found.kind === 'type' && from.attribute('base') === undefined) return found;
    for (let node = from.parent; node; node = node.parent) {
      const original = this.#originals.get(node);
      if (original?.kind === found.kind && node.attribute('name')?.trim() === found.name) return original;
    }
    return found;
  }

  findType(written: string, from: Declaration): Component | string | undefined {
    const found = this.find('type', written, from);
    const name = from.node.resolve(written);
    if (found || name === undefined) return found;
    const mayBeBuiltIn = isSchemaNamespace(name.namespace) || !written.includes(':');
    return mayBeBuiltIn && isBuiltIn('type', name.name) ? name.name : undefined;
  }

  /** What the attribute `ref` names. */
  referredTo(kind: ComponentKind, from: Declaration): Component {
    const written = from.node.attribute('ref') ?? '';
    const found = this.find(kind, written, from);
    if (found === undefined) throw notDeclared(kind, written, from);
    return found;
  }

  /** The type that the attribute names, or else the one that is written inside. */
  typeOf(from: Declaration, attribute: string): Type | undefined {
    const written = from.node.attribute(attribute);
    if (!written) return childrenOf(from, 'simpleType', 'complexType')[0];
    const found = this.findType(written, from);
    if (found === undefined) throw notDeclared('type', written, from);
    return found;
  }

  /** The elements that may stand for this element, or the complex types derived from this type, at any remove. */
  heirsOf(component: Component): Component[] {
    this.#heirs ??= this.#findHeirs();
    const family = new Set([component]);
    for (const member of family) for (const heir of this.#heirs.get(member) ?? []) family.add(heir);
    return [...family].slice(1);
  }

  #findHeirs(): Map<Component, Component[]> {
    const heirs = new Map<Component, Component[]>();
    for (const component of this.#components.values()) {
      const from = component.kind === 'type' ? derivationOf(component) : component;
      const written = from?.node.attribute(component.kind === 'type' ? 'base' : 'substitutionGroup');
      const parent = from && written ? this.find(component.kind, written, from) : undefined;
      if (parent) appendTo(heirs, parent, component);
    }
    return heirs;
  }
}

/** Those at the top of a schema, or of a `redefine`. */
export function componentsIn({ node: parent, schema }: Declaration): Component[] {
  return parent.children().flatMap((node) => {
    const kind = KINDS.get(node.name);
    const name = node.attribute('name')?.trim();
    return kind && name ? { kind, name, namespace: schema.namespace, node, schema } : [];
  });
}

export function notDeclared(kind: ComponentKind, written: string, { node }: Declaration): ConfigError {
  const name = node.resolve(written);
  if (name === undefined) return refusal(node.place, `The prefix of ${quote(written)} is not declared.`);
  const namespace = name.namespace && ` in the namespace ${quote(name.namespace)}`;
  return refusal(node.place, `No schema declares the ${kind} ${quote(name.name)}${namespace}.`);
}

function isBuiltIn(kind: ComponentKind, name: string): boolean {
  return kind === 'type' && BUILT_IN_TYPES.has(name);
}

function indexOf(component: Pick<Component, 'kind' | 'namespace' | 'name'>): string {
  return `${component.kind} ${keyOf(component)}`;
}
