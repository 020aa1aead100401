import { type CheckedField, checkField, type Matcher } from './check-field.ts';
import { type FieldFacts, holds } from './condition.ts';
import { type Cell, cellName, parseCell } from './rows.ts';
import type { BrokenRule } from './rules.ts';
import { type FieldRules, type FileFacts, type GroupFormat, membersOf, type RuleCode, rulesOf } from './rules.ts';

const ABSENT = { values: [], filled: false };

/** One filled-in form against its rules. Each field is worked out once, when first asked for. */
export class FormCheck<File extends FileFacts> implements FieldFacts {
  readonly #rules: ReadonlyMap<string, FieldRules>;
  readonly #entered: (field: string) => readonly (string | File)[];
  readonly #matches: Matcher;
  readonly #checked = new Map<string, CheckedField<File> | undefined>();
  readonly #filledRows = new Map<string, ReadonlySet<string>>();
  #names: readonly string[] | undefined;

  /** For a repeating group, `entered` gives the indexes of its rows. */
  constructor(
    rules: ReadonlyMap<string, FieldRules>,
    entered: (field: string) => readonly (string | File)[],
    matches: Matcher,
  ) {
    this.#rules = rules;
    this.#entered = entered;
    this.#matches = matches;
  }

  /** Every field, each group followed by the cells of its rows. */
  names(): readonly string[] {
    this.#names ??= [...this.#rules.values()].flatMap((rules) => [
      rules.name,
      ...[...this.rowsOf(rules.name)].flatMap((row) =>
        membersOf(rules).map(({ name }) => cellName({ group: rules.name, row, member: name })),
      ),
    ]);
    return this.#names;
  }

  /** The rows of a group in which something was entered. */
  rowsOf(group: string): ReadonlySet<string> {
    this.#check(group);
    return this.#filledRows.get(group) ?? new Set();
  }

  isVisible(field: string): boolean {
    return this.#check(field) !== undefined;
  }

  isRequired(field: string): boolean {
    const cell = parseCell(field);
    if (!this.isVisible(field) || (cell && !this.rowsOf(cell.group).has(cell.row))) return false;
    return holds(rulesOf(this.#rules, field)?.required ?? false, this.#factsFor(cell));
  }

  /** What is sent on. For a group, the number of its rows. */
  entriesOf(field: string): readonly (string | File)[] {
    return (this.#check(field) ?? ABSENT).values;
  }

  valuesOf(field: string): string[] {
    return textsOf(this.entriesOf(field));
  }

  problemOf(field: string): RuleCode | undefined {
    const checked = this.#check(field);
    return checked?.problem ?? (checked?.filled === false && this.isRequired(field) ? 'required' : undefined);
  }

  /** Where the problem is a number that can mean two things. */
  readingsOf(field: string): BrokenRule['readings'] {
    return this.#check(field)?.readings;
  }

  // Undefined for a field that is not visible. Loading refuses a cycle among those conditions.
  #check(field: string): CheckedField<File> | undefined {
    if (!this.#checked.has(field)) this.#checked.set(field, this.#checkAnew(field));
    return this.#checked.get(field);
  }

  #checkAnew(field: string): CheckedField<File> | undefined {
    const rules = rulesOf(this.#rules, field);
    const cell = parseCell(field);
    if (rules === undefined || (cell && !this.isVisible(cell.group)) || !holds(rules.visible, this.#factsFor(cell)))
      return undefined;
    return rules.format.kind === 'group'
      ? this.#checkGroup(field, rules.format)
      : checkField(rules, this.#entered(field), this.#matches);
  }

  #checkGroup(group: string, { fields, minRows, maxRows }: GroupFormat): CheckedField<File> {
    const isFilled = (row: string): boolean =>
      fields.some(
        (rules) => checkField(rules, this.#entered(cellName({ group, row, member: rules.name })), () => true).filled,
      );
    const rows = this.#entered(group).map(String).filter(isFilled);
    this.#filledRows.set(group, new Set(rows));
    let problem: RuleCode | undefined;
    if (rows.length < minRows) problem = 'minRows';
    else if (rows.length > maxRows) problem = 'maxRows';
    return { values: rows.length > 0 ? [String(rows.length)] : [], filled: rows.length > 0, problem };
  }

  // In a row, a condition's names mean that row's fields first.
  #factsFor(cell: Cell | undefined): FieldFacts {
    if (cell === undefined) return this;
    const nearest = (member: string): string => {
      const name = cellName({ ...cell, member });
      return rulesOf(this.#rules, name) ? name : member;
    };
    return { valuesOf: (name) => this.valuesOf(nearest(name)), isVisible: (name) => this.isVisible(nearest(name)) };
  }
}

/** What conditions and URLs see of entries: those that are not empty, and of a file its name. */
export function textsOf(entries: readonly (string | FileFacts)[]): string[] {
  return entries.map((entry) => (typeof entry === 'string' ? entry : entry.filename)).filter((text) => text !== '');
}
