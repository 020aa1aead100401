import type { Passback } from '#shared/base/result/result.ts';
import type { Content } from '#shared/content/body/body.ts';
import type { Moment } from '#shared/content/document/odata-moment.ts';
import type { Outline } from '#shared/content/document/xsd/outline.ts';
import type { FieldValue } from '#shared/content/post/posted-form.ts';
import type { FieldClues } from '#shared/content/reply/field-finder.ts';
import type { ReplyRules } from '#shared/content/reply/rules.ts';
import type { SettleRules } from '#shared/content/reply/settle-rules.ts';
import type { HeaderMap } from '#shared/io/target/request.ts';
import type { Method } from '#shared/io/target/schema.ts';
import type { Target } from '#shared/io/target/target.ts';

export const ACTIONS = ['set', 'addChild', 'addPredecessor', 'addSuccessor', 'remove', 'get'] as const;
export const WRITE_METHODS = ['post', 'put', 'delete', 'patch'] as const satisfies readonly Method[];
export const SOURCE_TYPES = ['text', 'uri'] as const;
export const VALUE_ENCODINGS = ['base64', 'text'] as const;

export type Action = (typeof ACTIONS)[number];

export interface Operation {
  readonly action: Action;
  readonly attribute: string;
  /** The field that carries the values, as errors name it. */
  readonly field: string;
  /** None if the field is absent. */
  readonly values: readonly FieldValue[];
  /** Instead of values: the rows of a repeating group or a step, each of which fills the template once. */
  readonly rows?: readonly ReadonlyMap<string, readonly FieldValue[]>[];
  /** Whether the author chose the values, so that a visitor cannot have changed them. */
  readonly pinned: boolean;
  /** Whether an empty value stands for none, as in a named form's optional field. */
  readonly optional?: boolean;
  /** Whether `set` writes all of several values, as in a named form. /ddc writes the last. */
  readonly setsAll?: boolean;
  /** The placeholders of dates, times and numbers, around which a template's text makes no sense while they are empty. */
  readonly typed?: ReadonlySet<string>;
  readonly valueType: (typeof SOURCE_TYPES)[number];
  readonly valueEncoding: (typeof VALUE_ENCODINGS)[number];
  readonly separator?: string;
  readonly template?: string;
  readonly templateType: (typeof SOURCE_TYPES)[number];
  /** Present if the field is a date or a time, which an OData service takes in its own form. */
  readonly moment?: Moment;
}

/** A GET on a write's own target, which tells whether the write has arrived. */
export interface SettlingRead {
  readonly url: URL;
  readonly rules: SettleRules;
}

/** Holds a named form's document to its schema. */
export interface SchemaCheck {
  /** All that the form may do to its template, in order. Those that are due are among the submission's operations. */
  readonly operations: readonly { readonly operation: Operation; readonly isDue: boolean }[];
  /** The posted field behind an operation's reference, or behind a cell of its rows. */
  fieldOf(reference: string, cell?: { readonly row: number; readonly column: string }): string | undefined;
  /** It throws a SinkError if the document must not be sent. */
  judge(document: Buffer, outline: () => Outline | undefined): void;
}

/** What a post asks for, whichever kind of form it came from. */
export interface Submission {
  /** Whether a signature or the configuration vouches for everything but the values. */
  readonly trusted: boolean;
  readonly form?: string;
  /** A named form's. Otherwise the URL decides. */
  readonly target?: Target;
  readonly method: (typeof WRITE_METHODS)[number];
  readonly url: URL;
  readonly template?: string;
  readonly profileIn?: string;
  readonly profileOut?: string;
  readonly operations: readonly Operation[];
  readonly resultHeaders: readonly string[];
  readonly passback: Passback;
  readonly soapAction?: string;
  readonly ifMatch?: string;
  /** In place of a template and operations: a named form's `body`, filled in. */
  readonly content?: Content;
  readonly headers?: HeaderMap;
  readonly reply?: ReplyRules;
  /** Present where `reply` reads the target's messages. */
  readonly clues?: FieldClues;
  readonly settle?: SettlingRead;
  readonly schema?: SchemaCheck;
}
