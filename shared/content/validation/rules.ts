// This folder runs in browsers too, so it imports nothing of Node.js.
import type { Condition } from './condition-tree.ts';
import { parseCell } from './rows.ts';

export const RULE_CODES = [
  'required',
  'character',
  'letters',
  'lettersAndDigits',
  'integer',
  'number',
  'ambiguous',
  'places',
  'min',
  'max',
  'email',
  'date',
  'time',
  'dateTime',
  'offset',
  'skippedTime',
  'postcode',
  'phone',
  'url',
  'ipv4',
  'choice',
  'minLength',
  'maxLength',
  'maxLines',
  'pattern',
  'regexp',
  'file',
  'accept',
  'maxSize',
  'maxFiles',
  'minRows',
  'maxRows',
  'segment',
  'boolean',
  'header',
  'schema',
] as const;
export const ROUNDINGS = ['halfUp', 'halfEven', 'halfDown', 'up', 'down', 'ceiling', 'floor'] as const;

export type RuleCode = (typeof RULE_CODES)[number];
export type TextType =
  'text' | 'letters' | 'lettersAndDigits' | 'email' | 'asciiEmail' | 'germanPostcode' | 'phone' | 'url' | 'ipv4';

/** Bounds are in canonical form. */
export interface NumberFormat {
  readonly kind: 'number';
  /** The author's. Absent: a point or a comma. */
  readonly decimalSeparator?: string;
  /** That of the page's language. Absent: a point. */
  readonly pageSeparator?: string;
  readonly groupSeparator?: string;
  readonly groupSize: number;
  readonly places?: number;
  /** Whether decimals, if there are any, must fill all the places. */
  readonly exactPlaces?: boolean;
  readonly rounding?: (typeof ROUNDINGS)[number];
  readonly unit?: string;
  readonly min?: string;
  readonly max?: string;
}

export interface DateFormat {
  readonly kind: 'date';
  readonly layout?: string;
  readonly min?: string;
  readonly max?: string;
}

export interface TimeFormat {
  readonly kind: 'time';
  /** Whether they are sent also when they are 00. */
  readonly seconds?: boolean;
}

/** Bounds are as the zone's clocks show them: with seconds, and no offset. */
export interface DateTimeFormat {
  readonly kind: 'dateTime';
  readonly timeZone?: string;
  readonly min?: string;
  readonly max?: string;
}

interface ChoiceFormat {
  readonly kind: 'choice';
  readonly values: readonly string[];
  readonly multiple: boolean;
}

export interface FileFormat {
  readonly kind: 'file';
  readonly accept?: readonly string[];
  /** By file ending, the type that `accept` knows it as. */
  readonly typesByEnding?: Readonly<Record<string, string>>;
  readonly maxSize?: number;
  readonly maxFiles: number;
}

export interface GroupFormat {
  readonly kind: 'group';
  /** Those of one row. */
  readonly fields: readonly FieldRules[];
  readonly minRows: number;
  readonly maxRows: number;
}

export type FieldFormat =
  | { readonly kind: TextType }
  | { readonly kind: 'checkbox' }
  | NumberFormat
  | DateFormat
  | TimeFormat
  | DateTimeFormat
  | ChoiceFormat
  | FileFormat
  | GroupFormat;

export interface Pattern {
  readonly code: 'pattern' | 'regexp';
  readonly source: string;
  readonly flags: string;
}

/** A field's rules as plain data, which the server also sends to the browser. */
export interface FieldRules {
  readonly name: string;
  readonly format: FieldFormat;
  readonly required: Condition;
  readonly visible: Condition;
  readonly minLength?: number;
  readonly maxLength?: number;
  readonly maxLines?: number;
  readonly patterns: readonly Pattern[];
  readonly mask?: string;
}

/** A text's canonical form, or the rule that it breaks. */
export type Reading = { readonly value: string } | BrokenRule;

export interface BrokenRule {
  readonly problem: RuleCode;
  /** For a number that can mean two things: each, written so that it means one. */
  readonly readings?: readonly [whole: string, fraction: string];
}

export interface FileFacts {
  readonly filename: string;
  readonly contentType: string;
  readonly size: number;
}

export function membersOf(rules: FieldRules | undefined): readonly FieldRules[] {
  return rules?.format.kind === 'group' ? rules.format.fields : [];
}

/** Those of a field, or of a cell in a repeating group. */
export function rulesOf(all: ReadonlyMap<string, FieldRules>, name: string): FieldRules | undefined {
  const cell = all.has(name) ? undefined : parseCell(name);
  return cell ? membersOf(all.get(cell.group)).find((member) => member.name === cell.member) : all.get(name);
}

export function takesSeveral(format: FieldFormat): boolean {
  return (format.kind === 'choice' && format.multiple) || (format.kind === 'file' && format.maxFiles > 1);
}
