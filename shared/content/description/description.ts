import type { Result } from '#shared/base/result/result.ts';
import type { PageTexts } from '../language/catalogue.ts';
import type { Direction } from '../language/direction.ts';
import { parseCell } from '../validation/rows.ts';
import type { BrokenRule, FieldRules, RuleCode } from '../validation/rules.ts';
import type { PageDescription, Stop } from './pages.ts';

/** The token of an edit form that holds its record's version. */
export const VERSION_FIELD = '_version';
/** It holds the solution to a proof of work. */
export const PROOF_FIELD = 'altcha';

export interface OptionDescription {
  readonly value: string;
  readonly label: string;
  readonly tooltip?: string;
}

export interface FieldDescription {
  readonly rules: FieldRules;
  readonly label: string;
  readonly help?: string;
  readonly tooltip?: string;
  readonly placeholder?: string;
  readonly autocomplete?: string;
  readonly hidden: boolean;
  readonly multiline: boolean;
  readonly widget?: string;
  readonly validateOn: 'blur' | 'input';
  readonly options?: readonly OptionDescription[];
  /** A repeating group's. */
  readonly fields?: readonly FieldDescription[];
  readonly messages: Readonly<Partial<Record<RuleCode, string>>>;
}

/** A named form in one language: all that a page or the browser element needs, and nothing of its target. */
export interface FormDescription {
  readonly language: string;
  readonly direction: Direction;
  readonly title: string;
  readonly introduction?: string;
  readonly redirect?: string;
  readonly proofOfWork: boolean;
  readonly fields: readonly FieldDescription[];
  readonly texts: PageTexts;
  /** Set if `texts.failed` is the form's own. */
  readonly explainsRefusal?: boolean;
  readonly pages?: readonly PageDescription[];
}

/** What the element fetches. */
export interface EmbeddedForm extends FormDescription {
  /** Hidden fields that are new for each filling-in. */
  readonly tokens: Readonly<Record<string, string>>;
  /** For an edit form: what its record holds, by field or cell. */
  readonly values?: Readonly<Record<string, readonly string[]>>;
  readonly html: string;
  /** For a long form, whose `html` is that of one page. */
  readonly stop?: Stop;
}

/** What the element gets for the post of one page. */
export interface TurnAnswer {
  readonly draft?: string;
  /** What to show next, and the query that opens it again. */
  readonly form?: EmbeddedForm;
  readonly query?: string;
  /** If the whole form was sent. */
  readonly result?: Result;
  readonly redirect?: string;
}

/** A field, or a cell of a repeating group under its full name. */
export function findField(fields: readonly FieldDescription[], name: string): FieldDescription | undefined {
  const cell = parseCell(name);
  if (cell === undefined) return fields.find(({ rules }) => rules.name === name);
  const member = findField(findField(fields, cell.group)?.fields ?? [], cell.member);
  return member && { ...member, rules: { ...member.rules, name } };
}

/** The message for a broken rule. Only the post tells a number's two readings, so they are put in here. */
export function messageFor({ messages }: FieldDescription, { problem, readings }: BrokenRule): string {
  if (readings === undefined) return messages[problem] ?? problem;
  return messages.ambiguous?.replaceAll('{whole}', readings[0]).replaceAll('{fraction}', readings[1]) ?? problem;
}
