import type { XmlElement } from '../source/xml.ts';
import type { Terms } from './annotations.ts';
import { type Metadata, nameOf, SAP, typeOf, vendorAttribute } from './metadata.ts';

/** The key by which SAP tells a record from its draft. */
export const IS_ACTIVE = 'IsActiveEntity';
const OF_DRAFTS =
  /^(Has(Active|Draft)Entity|(Parent|Root)?DraftUUID|Active\w*UUID|DraftEntity(Creation|LastChange)DateTime|DraftAdministrativeData.*|DraftMessages)$/;
const FIELD_CONTROLS: ReadonlyMap<string, 'required' | 'unsent'> = new Map(
  Object.entries({
    Mandatory: 'required',
    7: 'required',
    ReadOnly: 'unsent',
    1: 'unsent',
    Inapplicable: 'unsent',
    Hidden: 'unsent',
    0: 'unsent',
  } as const),
);

/** What a form does with a property. A hidden one is optional, and taken last. */
export type Use = 'required' | 'optional' | 'hidden' | 'unsent';

/** What is known of the type that has the property. */
export interface Owner {
  readonly keys: readonly string[];
  readonly hasDrafts: boolean;
  readonly heedsCreatable: boolean;
}

/** `inherited` are the keys that it gets from its parent. */
export function ownerOf(type: XmlElement, metadata: Metadata, inherited: readonly string[] = []): Owner {
  const keys = metadata.keysOf(type);
  return {
    keys: keys.filter((key) => !inherited.includes(key)),
    hasDrafts: keys.includes(IS_ACTIVE),
    // SAP's Service Builder starts with every property as not creatable, and its gateway does not enforce that.
    heedsCreatable: metadata.membersOf(type, 'Property').some((each) => each.attribute('creatable', SAP) !== 'false'),
  };
}

export function isOfDrafts(name: string, { hasDrafts }: Owner): boolean {
  return hasDrafts && (name === IS_ACTIVE || OF_DRAFTS.test(name));
}

export function useOf(property: XmlElement, terms: Terms, owner: Owner, { isAbap }: Metadata): Use {
  const control = FIELD_CONTROLS.get(terms.text('Common.FieldControl')?.replace(/.*\//, '') ?? '');
  if (isOfDrafts(nameOf(property), owner) || isSetByService(property, terms, owner)) return 'unsent';
  const { name: type, isList } = typeOf(property);
  const isKey = owner.keys.includes(nameOf(property));
  const hasDefault = property.attribute('DefaultValue') !== undefined || terms.holds('Core.ComputedDefaultValue');
  if (isKey && terms.holds('Core.ComputedDefaultValue')) return 'unsent';
  // No visitor can make up a GUID.
  if (isKey && type === 'Edm.Guid' && owner.keys.filter((key) => !isOfDrafts(key, owner)).length === 1) return 'unsent';
  if (control) return control;
  // ABAP has an empty value for every type but a date, which its gateway then fails to write into the reply.
  const needsValue = property.attribute('Nullable') === 'false' && (!isAbap || type.startsWith('Edm.Date'));
  if ((isKey || needsValue) && !hasDefault && !isList) return 'required';
  return terms.holds('UI.Hidden') || terms.sap('visible') === 'false' ? 'hidden' : 'optional';
}

function isSetByService(property: XmlElement, terms: Terms, { heedsCreatable }: Owner): boolean {
  const isVersion = property.attribute('ConcurrencyMode') === 'Fixed' && /Binary|DateTime/.test(typeOf(property).name);
  return (
    isVersion ||
    (heedsCreatable && terms.sap('creatable') === 'false') ||
    terms.holds('Core.Computed') ||
    /\/Read$/.test(terms.text('Core.Permissions')?.replace(/.*Write.*/s, '') ?? '') ||
    /^(Identity|Computed)$/.test(vendorAttribute(property, 'StoreGeneratedPattern') ?? '')
  );
}
