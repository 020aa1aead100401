/** An attribute as a list shows it: one text, several, or none. */
export type AttributeValue = string | readonly string[] | null;
export type Item = Readonly<Record<string, AttributeValue>>;

type Computed = AttributeValue | number | boolean | undefined;

/** Gets the item's other attributes, or for a list property the other properties. */
export type Computation = (values: Item) => Computed | Promise<Computed>;

/** Changes one value of an attribute. */
export type Processor = (value: string, context: { readonly attribute: string }) => string | Promise<string>;

/** The code behind the profiles that name it as their BeanListProviderID. */
export interface Provider {
  readonly attributes?: Readonly<Record<string, Computation>>;
  readonly properties?: Readonly<Record<string, Computation>>;
}

export interface Extensions {
  readonly providers?: Readonly<Record<string, Provider>>;
  /** By the ids that a profile's Processors lists. */
  readonly processors?: Readonly<Record<string, Processor>>;
}

export function ownMember<Member>(
  record: Readonly<Record<string, Member>> | undefined,
  name: string,
): Member | undefined {
  return record && Object.hasOwn(record, name) ? record[name] : undefined;
}
