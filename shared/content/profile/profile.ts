import type { Place } from '#shared/base/settings/problem.ts';
import type { DocumentFormat, DocumentNode, Namespaces, ParsedDocument, Selector } from '../document/document.ts';
import type { DateParser } from './java-date.ts';
import type { Computation, Processor } from './provider.ts';

export const VALUE_TYPES = ['String', 'Boolean', 'Date', 'XML', 'NodeList'] as const;
export const ESCAPES = ['xml', 'json', 'javascript', 'none'] as const;

/** Written `script:<name>`. */
export interface Scripted {
  readonly script: string;
}

/** Where an attribute's value comes from. Only a selected one can be the subject of an operation. */
export type AttributeSource =
  | { readonly kind: 'selected'; readonly selector: Selector }
  | { readonly kind: 'associated'; readonly link: string; readonly selector: Selector }
  | { readonly kind: 'constructed'; readonly template: string }
  | { readonly kind: 'computed'; readonly compute: Computation | Scripted };

/** An item attribute or a list property. */
export interface Attribute {
  readonly name: string;
  readonly source: AttributeSource;
  readonly type: (typeof VALUE_TYPES)[number];
  readonly fallback?: string;
  readonly parseDate: DateParser;
  readonly escape: (typeof ESCAPES)[number];
  readonly depends: readonly string[];
  readonly processors: readonly (Processor | Scripted)[];
}

/** One that a .properties file declares. */
export interface DeclaredAttribute extends Attribute {
  readonly place: Place;
}

export interface Profile<Each extends Attribute = Attribute> {
  readonly name: string;
  readonly format: DocumentFormat;
  readonly namespaces: Namespaces;
  readonly items?: Selector;
  /** Whether a document without items is read from above its root, so that a selection names the root first. */
  readonly startsAtTop?: boolean;
  readonly attributes: ReadonlyMap<string, Each>;
  readonly properties: ReadonlyMap<string, Each>;
}

/** By name. */
export type Profiles = ReadonlyMap<string, Profile>;

/** The node that an operation's attribute is evaluated from. */
export function contextOf(profile: Profile, document: ParsedDocument): DocumentNode {
  const item = profile.items && document.items(profile.items)[0];
  return item ?? (profile.startsAtTop ? document.top : document.root);
}
