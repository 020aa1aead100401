import type { Member, Shape, Structure } from '../model.ts';
import type { XmlElement } from '../source/xml.ts';
import type { Annotations, Terms } from './annotations.ts';
import { compositionOf } from './compositions.ts';
import { fullNameOf, type Metadata, nameOf, typeOf } from './metadata.ts';
import { IS_ACTIVE, ownerOf, useOf } from './property-use.ts';
import { CAPITALS, primitiveShape } from './values.ts';

/** What the place where a type is used says of its members, by name. */
export interface Restrictions {
  readonly unsent: readonly string[];
  readonly required: readonly string[];
}

export function constant(name: string, text: string, isLiteral?: boolean): Member {
  return { kind: 'member', name, min: 1, max: 1, shape: { kind: 'constant', text, isLiteral } };
}

/** Turns a service's types into the shapes of a JSON body. */
export class Shapes {
  readonly #metadata: Metadata;
  readonly #annotations: Annotations;

  constructor(metadata: Metadata, annotations: Annotations) {
    this.#metadata = metadata;
    this.#annotations = annotations;
  }

  /** Of an entity type or a complex type. */
  structured(type: XmlElement, restrictions: Restrictions = { unsent: [], required: [] }): Shape {
    const descendants = this.#metadata.descendantsOf(type);
    // A v2 service wants to be told the type of whatever has relatives.
    const hasRelatives = descendants.length > 0 || type.attribute('BaseType') !== undefined;
    const concrete = descendants.filter((each) => !isAbstract(each));
    if (!isAbstract(type) || concrete.length === 0)
      return this.#structure(type, restrictions, hasRelatives && this.#metadata.version === 2);
    const variants = concrete.map((each) => ({
      label: this.#annotations.of(each).label ?? nameOf(each),
      shape: this.#structure(each, restrictions, true),
    }));
    return { kind: 'variants', variants };
  }

  #structure(type: XmlElement, restrictions: Restrictions, namesType: boolean): Structure {
    const parts = (): Member[] => [...(namesType ? [this.#typeMark(type)] : []), ...this.#members(type, restrictions)];
    return { kind: 'structure', identity: type, parts };
  }

  #typeMark(type: XmlElement): Member {
    if (this.#metadata.version === 4) return constant('@odata.type', `#${fullNameOf(type)}`);
    const shape: Structure = { kind: 'structure', identity: {}, parts: () => [constant('type', fullNameOf(type))] };
    return { kind: 'member', name: '__metadata', min: 1, max: 1, shape };
  }

  #members(type: XmlElement, { unsent, required }: Restrictions): Member[] {
    const owner = ownerOf(type, this.#metadata, unsent);
    const children = this.#metadata
      .membersOf(type, 'NavigationProperty')
      .flatMap((each) =>
        unsent.includes(nameOf(each)) || /^(DraftAdministrativeData|SiblingEntity)$/.test(nameOf(each))
          ? []
          : this.#child(each),
      );
    const links = children.flatMap(({ parentLinks }) => parentLinks.filter((name) => !owner.keys.includes(name)));
    const shown: Member[] = [];
    const hidden: Member[] = [];
    for (const property of this.#metadata.membersOf(type, 'Property')) {
      const name = nameOf(property);
      const definition = this.#metadata.find(typeOf(property).name);
      const terms = this.#annotations.of(property, ...(definition?.name === 'TypeDefinition' ? [definition] : []));
      const use = required.includes(name) ? 'required' : useOf(property, terms, owner, this.#metadata);
      if (use === 'unsent' || unsent.includes(name) || links.includes(name)) continue;
      const shape = this.#shapeOf(property, definition, terms);
      (use === 'hidden' ? hidden : shown).push(memberOf(property, terms, shape, use === 'required'));
    }
    // Without it, the service would keep a draft that nobody sees.
    const active = owner.hasDrafts ? [constant(IS_ACTIVE, 'true', true)] : [];
    return [...shown, ...children.map(({ member }) => member), ...hidden, ...active];
  }

  #child(navigation: XmlElement): { member: Member; parentLinks: readonly string[] }[] {
    const terms = this.#annotations.of(navigation);
    const composition = compositionOf(navigation, terms, this.#metadata);
    if (composition === undefined || terms.sap('creatable') === 'false' || terms.holds('Core.Computed')) return [];
    const { type, isList, childLinks, parentLinks } = composition;
    const shape = this.structured(type, { unsent: childLinks, required: [] });
    // SAP starts the names of its navigation properties with to_ or _.
    const label = terms.label ?? (/^(to)?_/.test(nameOf(navigation)) ? this.#annotations.of(type).label : undefined);
    return [{ member: { ...memberOf(navigation, terms, shape, false, isList), label }, parentLinks }];
  }

  #shapeOf(property: XmlElement, definition: XmlElement | undefined, terms: Terms): Shape {
    if (definition?.name === 'ComplexType') return this.structured(definition);
    if (definition?.name === 'EnumType') {
      const options = definition
        .children('Member')
        .map((member) => ({ value: nameOf(member), label: this.#annotations.of(member).label }));
      if (options.length === 0) return { kind: 'unfillable', reason: 'has an enumeration with no members' };
      return { kind: 'value', type: 'text', options, default: property.attribute('DefaultValue') };
    }
    const name = definition?.attribute('UnderlyingType') ?? typeOf(property).name;
    // Entity Framework leaves out the Edm.
    const type = /^(?:Edm\.)?(\w+)$/.exec(name)?.[1];
    if (type === undefined) return { kind: 'unfillable', reason: 'has a type that this document does not define' };
    const facet = (facet: string): string | undefined => property.attribute(facet) ?? definition?.attribute(facet);
    return primitiveShape({ type, version: this.#metadata.version, terms, facet }, this.#annotations);
  }
}

function memberOf(
  element: XmlElement,
  terms: Terms,
  shape: Shape,
  isRequired: boolean,
  isList: boolean = typeOf(element).isList,
): Member {
  const capitals = shape.kind === 'value' && shape.patterns?.includes(CAPITALS) && 'Use capital letters.';
  const most = Number(terms.text('Validation.MaxItems')) || Number.POSITIVE_INFINITY;
  return {
    kind: 'member',
    name: nameOf(element),
    min: isRequired ? 1 : 0,
    max: isList ? Math.max(1, Math.floor(most)) : 1,
    isList,
    label: terms.label,
    help: capitals ? [terms.help?.replace(/[^.!?]$/, '$&.'), capitals].filter(Boolean).join(' ') : terms.help,
    shape,
  };
}

function isAbstract(type: XmlElement): boolean {
  return type.attribute('Abstract') === 'true';
}
