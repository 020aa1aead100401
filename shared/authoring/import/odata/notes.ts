import type { XmlElement } from '../source/xml.ts';
import type { Annotations } from './annotations.ts';
import { type Metadata, nameOf, typeOf } from './metadata.ts';
import { isOfDrafts, ownerOf, type Use, useOf } from './property-use.ts';

/** What the author of a form for this set should know. */
export function notesOn(set: XmlElement, type: XmlElement, metadata: Metadata, annotations: Annotations): string[] {
  const terms = annotations.of(set);
  const owner = ownerOf(type, metadata);
  const properties = metadata.membersOf(type, 'Property');
  const keysThatAre = (use: Use): string =>
    properties
      .filter((each) => owner.keys.includes(nameOf(each)) && !isOfDrafts(nameOf(each), owner))
      .filter((each) => useOf(each, annotations.of(each), owner, metadata) === use)
      .map(nameOf)
      .join(', ');
  const [asked, assigned] = [keysThatAre('required'), keysThatAre('unsent')];
  const links = metadata
    .membersOf(type, 'NavigationProperty')
    .filter((each) => each.attribute('Nullable') === 'false' && !typeOf(each).isList)
    .filter((each) => !each.child('ReferentialConstraint') && each.attribute('ContainsTarget') !== 'true');
  return [
    asked && `The form asks for the key: ${asked}. Remove what the service assigns itself.`,
    assigned && `The service is taken to assign the key: ${assigned}.`,
    metadata.isAbap && "SAP's metadata seldom says what is required. Mark the fields that the service insists on.",
    !owner.heedsCreatable &&
      properties.length > 0 &&
      'No property is marked as creatable, which is what SAP writes by default. All were taken to be.',
    owner.hasDrafts &&
      'The set has drafts. The form asks for an active record, and counts a draft as a refusal. CAP allows that with @odata.draft.bypass. If the service makes only drafts, activate them in a second step.',
    (terms.sap('addressable') === 'false' || terms.find('Common.DraftNode') !== undefined) &&
      "The service may take these records only through their parent. If so, put the parent's key and navigation property into path.",
    ...links.map((link) => `It must be linked to its ${nameOf(link)}: add ${nameOf(link)}@odata.bind to the body.`),
  ].filter((note): note is string => Boolean(note));
}
