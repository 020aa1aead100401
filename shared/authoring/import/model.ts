// What every kind of description is read into. A form is written from this alone.
// All text in it is the description's own, so whatever writes it somewhere must escape it.
import type { Place } from '#shared/base/settings/problem.ts';

/** One WSDL, XSD, OpenAPI, OData or sample file. */
export interface Description {
  /** Those that can become a form, each under a name of its own. */
  readonly operations: readonly Operation[];
}

export interface Operation {
  readonly name: string;
  /** One line, for a person who chooses among them. */
  readonly summary?: string;
  /** It rejects with a ConfigError that names the cause and its place. */
  read(): Promise<RequestModel>;
}

export interface RequestModel {
  readonly place: Place;
  /** In words. Default: made from the operation's name. */
  readonly title?: string;
  readonly help?: string;
  readonly service: Service;
  readonly method: 'post' | 'put' | 'patch' | 'delete';
  /** Whether it makes a new record, so that such requests need no order among them. */
  readonly creates: boolean;
  /** Segments after the service's URL, each of plain text and parameters. */
  readonly path: readonly (readonly (string | Member)[])[];
  readonly trailingSlash?: boolean;
  readonly query: readonly Member[];
  readonly headers: readonly Member[];
  readonly soapAction?: string;
  readonly body?: Body;
  readonly reply: ReplyModel;
  readonly schema?: SchemaFiles;
  /** Sentences for the author: what was guessed, and what must be finished by hand. */
  readonly notes: readonly string[];
}

export interface Service {
  readonly name: string;
  /** Absent if the description gives none that is absolute. */
  readonly url?: string;
  readonly auth?: Auth;
  readonly odata?: 2 | 4;
}

export type Auth =
  | { readonly type: 'basic' | 'bearer' | 'wsse' }
  | { readonly type: 'apiKey'; readonly header: string }
  | { readonly type: 'apiKey'; readonly query: string }
  | { readonly type: 'oauth2'; readonly tokenUrl: string; readonly scope?: string };

export interface Body {
  readonly kind: 'json' | 'xml' | 'form' | 'multipart' | 'text' | 'file';
  /** Only where it is not the one that `kind` and an XML root imply. */
  readonly contentType?: string;
  /** For SOAP, the envelope. Outside XML its name is only used for a field, if the root is a value or a list. */
  readonly root: Member;
}

export interface ReplyModel {
  /** The few values that are worth showing, by a plain name, as JSON selections or XPaths. */
  readonly get: ReadonlyMap<string, string>;
  /** Prefixes for the XPaths. */
  readonly namespaces?: ReadonlyMap<string, string>;
  /** Only what no success has: finding one is a refusal. */
  readonly errors?: {
    readonly select: string;
    readonly message?: string;
    readonly field?: string;
    readonly below?: number;
  };
  readonly failIf?: string;
  readonly failUnless?: string;
  /** A success for the test case, and what `get` finds in it. */
  readonly example?: { readonly status: number; readonly body: string; readonly values: ReadonlyMap<string, string> };
}

/** Copies that refer only to each other, by plain file names of our own making. */
export interface SchemaFiles {
  readonly entry: string;
  readonly files: ReadonlyMap<string, string>;
}

export type Part = Member | Choice | Sequence;

export interface Occurrence {
  /** 0 for what is optional. */
  readonly min: number;
  /** Above 1 for what repeats, or Infinity. */
  readonly max: number;
}

/** An element, an attribute, a JSON member, a pair of a form, or a parameter. */
export interface Member extends Occurrence {
  readonly kind: 'member';
  readonly name: string;
  readonly namespace?: string;
  readonly isAttribute?: boolean;
  /** Outside XML: its occurrences are the entries of a list, whatever `max` is. */
  readonly isList?: boolean;
  /** Whether a required one may be sent as null or `xsi:nil`, and so be left blank. */
  readonly nillable?: boolean;
  /** Whether it holds a credential, such as a password in a SOAP header, that no visitor should be asked for. */
  readonly isSecret?: boolean;
  readonly label?: string;
  /** Plain text of any length. */
  readonly help?: string;
  readonly shape: Shape;
}

/** Exactly one of its branches. In JSON, each branch's members join those of the object that holds the choice. */
export interface Choice extends Occurrence {
  readonly kind: 'choice';
  readonly branches: readonly Branch[];
}

export interface Branch {
  /** Default: made from its first member. */
  readonly label?: string;
  readonly parts: readonly Part[];
}

/** Parts that are optional or repeat together, with no element around them. */
interface Sequence extends Occurrence {
  readonly kind: 'sequence';
  readonly parts: readonly Part[];
}

export type Shape = Value | Constant | Structure | Variants | Unfillable;

export interface Structure {
  readonly kind: 'structure';
  /** The same for each use of one type. By it, a type that holds itself is known. */
  readonly identity: object;
  /** Worked out when asked for, since types can form a circle. */
  parts(): readonly Part[];
  /** An element's own text, beside its attributes. */
  readonly text?: Value | Constant;
  /** Sent as `xsi:type`. */
  readonly xsiType?: { readonly namespace?: string; readonly name: string };
}

/** One of several shapes under one name: the types derived from an abstract one, or a `oneOf`. */
interface Variants {
  readonly kind: 'variants';
  readonly variants: readonly { readonly label: string; readonly shape: Shape }[];
}

/** What no field can give, such as any content or a list of lists. */
export interface Unfillable {
  readonly kind: 'unfillable';
  /** Ends the sentence "Left out, since it …". */
  readonly reason: string;
}

export interface Constant {
  readonly kind: 'constant';
  readonly text: string;
  /** In JSON, whether the text is a number, a boolean or null. */
  readonly isLiteral?: boolean;
}

export interface Value {
  readonly kind: 'value';
  readonly type:
    | 'text'
    | 'email'
    | 'url'
    | 'phone'
    | 'ipv4'
    | 'integer'
    | 'number'
    | 'boolean'
    | 'date'
    /** Sent with seconds. */
    | 'time'
    /** Sent with seconds and an offset. */
    | 'dateTime'
    /** Sent with seconds, and no offset. */
    | 'localDateTime'
    /** Base64, but for a multipart or file body. */
    | 'file';
  /** In JSON: a number or a boolean that is sent as a string. */
  readonly isQuoted?: boolean;
  readonly options?: readonly { readonly value: string; readonly label?: string }[];
  readonly minLength?: number;
  readonly maxLength?: number;
  /** JavaScript expressions, valid in Unicode mode, that each match the whole value. */
  readonly patterns?: readonly string[];
  /** Inclusive, and canonical: a number as -12.5, a date as 2030-12-31. */
  readonly min?: string;
  readonly max?: string;
  /** The most decimal places. */
  readonly places?: number;
  /** File: media types. */
  readonly accept?: readonly string[];
  readonly multiline?: boolean;
  /** What the service takes if it is left out. */
  readonly default?: string;
  /** Tried first for the test case. Give one where the rules above do not say enough. */
  readonly example?: string;
}
