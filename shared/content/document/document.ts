import type { Steps } from '#shared/base/event-loop/slices.ts';
import type { SetAside } from '#shared/base/text/long-texts.ts';

export type Namespaces = ReadonlyMap<string, string>;

/** An expression of a profile, in the language of the profile's format. */
export interface Selector {
  readonly expression: string;
  readonly namespaces: Namespaces;
}

export interface DocumentLimits {
  readonly depth: number;
  readonly nodes: number;
  /** Also bounds the text that a document's entities expand to. */
  readonly field: number;
}

/** What replaces the placeholders of a value template. */
export interface Filling {
  readonly value: string;
  readonly filename?: string;
  readonly contentType?: string;
  /** For a row: its values, which are written `${item.<name>}`. */
  readonly cells?: ReadonlyMap<string, string>;
  /** A text whose placeholders are all among these, and empty, is empty as a whole. */
  readonly typed?: ReadonlySet<string>;
}

/** A failure in the target's own words. */
export interface Fault {
  readonly code: string;
  readonly message: string;
}

/** Markup to insert: once as it is, or once for each filling. */
export interface Fragment {
  readonly markup: string;
  readonly fillings?: readonly Filling[];
  readonly namespaces: Namespaces;
}

export type Placement = 'child' | 'before' | 'after';

/** What a selector found: a node, or the value that the expression computed. */
export interface DocumentNode {
  select(selector: Selector): DocumentNode[];
  /** The nodes that it stands for in a list: itself, or a JSON array's elements. A null is none. */
  values(): DocumentNode[];
  /** A JSON object's, by name. Undefined for any other node. */
  members(): ReadonlyMap<string, DocumentNode> | undefined;
  /** Whether it is nothing, null, false, "" or [], or what stands for those in XML. */
  isBlank(): boolean;
  /** Undefined for JSON's null. */
  text(): string | undefined;
  markup(): string;
  /** The xml:base values that it stands under, outermost first. */
  xmlBases(): string[];
  setText(text: string): void;
  /** Whether it is a JSON array. */
  isList(): boolean;
  /** Makes these the elements of a list, each of the type that its first has. */
  setTexts(texts: readonly string[]): void;
  /** Makes it empty. A JSON number or boolean becomes null. */
  clear(): void;
  setContent(fragment: Fragment): void;
  insert(placement: Placement, fragments: readonly Fragment[]): void;
  remove(): void;
}

export interface ParsedDocument {
  readonly syntax: 'XML' | 'JSON';
  /** The node above everything, from which list properties are selected. */
  readonly top: DocumentNode;
  readonly root: DocumentNode;
  /** The nodes that a profile's ListItemSelection stands for. */
  items(selector: Selector): DocumentNode[];
  /** How many nodes it has held: a measure of what one selection may cost. */
  nodeCount(): number;
  mediaType(): string;
  serialise(setAside?: SetAside): string;
  /** Present if the document is a protocol's way to report failure. */
  fault(): Fault | undefined;
  /** Hands the copy back, to serve as the next one. Neither it nor its nodes may be used afterwards. */
  release?(): void;
}

export interface DocumentFormat {
  /** For messages. */
  readonly name: string;
  /** The Accept header that asks for it. */
  readonly accept: string;
  /**
   * Parses once. Each call of the result gives a fresh copy to edit.
   * A reply is only read, so it may have a JSON member twice. To read that member throws a DoubledError.
   */
  compile(text: string, limits: DocumentLimits, isReply?: boolean): () => ParsedDocument;
  /** Parses a reply that may be long, for work in slices. */
  readInSteps(text: string, limits: DocumentLimits): Steps<ParsedDocument>;
  /** Throws if the markup could be inserted nowhere. */
  checkFragment(markup: string, namespaces: Namespaces, limits: DocumentLimits): void;
  /** Says what is wrong with a selector, if anything. */
  checkSelector(selector: Selector): string | undefined;
}

/** An edit that the selected node cannot take. The message continues "The attribute …". */
export class EditError extends Error {}

/** A value that is not of the type which the document has in its place. */
export class MisfitError extends Error {
  readonly rule: string;

  constructor(rule: string, message: string) {
    super(message);
    this.rule = rule;
  }
}
