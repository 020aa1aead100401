import type { XmlElement } from '../source/xml.ts';
import type { Terms } from './annotations.ts';
import { type Metadata, nameOf, typeOf } from './metadata.ts';

/** A navigation property whose entities are parts of their parent, and so can be created with it. */
export interface Composition {
  readonly type: XmlElement;
  readonly isList: boolean;
  /** The properties that join the two, which the service fills in: the child's, and the parent's. */
  readonly childLinks: readonly string[];
  readonly parentLinks: readonly string[];
}

/** Undefined for a link to entities that exist on their own. */
export function compositionOf(navigation: XmlElement, terms: Terms, metadata: Metadata): Composition | undefined {
  const isMarked = navigation.attribute('ContainsTarget') === 'true' || terms.holds('Common.Composition');
  const found = (metadata.version === 4 ? byPartner : byAssociation)(navigation, isMarked, metadata);
  if (found === undefined || found.childLinks.length + found.parentLinks.length > 0 || !navigation.parent) return found;
  // Where no constraint says so, a child's key that extends its parent's does.
  const [own, parents] = [metadata.keysOf(found.type), metadata.keysOf(navigation.parent)];
  const isExtended = own.length > parents.length && parents.every((key) => own.includes(key));
  return isExtended ? { ...found, childLinks: parents } : found;
}

function byPartner(navigation: XmlElement, isMarked: boolean, metadata: Metadata): Composition | undefined {
  const { name, isList } = typeOf(navigation);
  const type = metadata.find(name);
  if (type === undefined || !(isMarked || cascades(navigation))) return undefined;
  const partner = metadata
    .membersOf(type, 'NavigationProperty')
    .find((each) => nameOf(each) === navigation.attribute('Partner'));
  const dependents = (holder: XmlElement | undefined): string[] =>
    holder?.children('ReferentialConstraint').map((constraint) => constraint.attribute('Property') ?? '') ?? [];
  return { type, isList, childLinks: dependents(partner), parentLinks: isList ? [] : dependents(navigation) };
}

function byAssociation(navigation: XmlElement, isMarked: boolean, metadata: Metadata): Composition | undefined {
  const association = metadata.find(navigation.attribute('Relationship'));
  const [from, to] = ['FromRole', 'ToRole'].map((role) =>
    association?.children('End').find((end) => end.attribute('Role') === navigation.attribute(role)),
  );
  const type = metadata.find(to?.attribute('Type'));
  if (!from || !to || !type || !(isMarked || cascades(from))) return undefined;
  const dependent = association?.child('ReferentialConstraint')?.child('Dependent');
  const links = dependent?.children('PropertyRef').map(nameOf) ?? [];
  const isChilds = dependent?.attribute('Role') === to.attribute('Role');
  return {
    type,
    isList: to.attribute('Multiplicity') === '*',
    childLinks: isChilds ? links : [],
    parentLinks: isChilds ? [] : links,
  };
}

function cascades(element: XmlElement): boolean {
  return element.child('OnDelete')?.attribute('Action') === 'Cascade';
}
