import { type CheckedField, checkField, type Matcher } from './check-field.ts';
import { type FieldFacts, holds } from './condition.ts';
import type { FieldRules, FileFacts, RuleCode } from './rules.ts';

const ABSENT = { values: [], filled: false };

/** One filled-in form against its rules. Each field is worked out once, when first asked for. */
export class FormCheck<File extends FileFacts> implements FieldFacts {
  readonly #rules: ReadonlyMap<string, FieldRules>;
  readonly #entered: (field: string) => readonly (string | File)[];
  readonly #matches: Matcher;
  readonly #checked = new Map<string, CheckedField<File> | undefined>();

  constructor(
    rules: ReadonlyMap<string, FieldRules>,
    entered: (field: string) => readonly (string | File)[],
    matches: Matcher,
  ) {
    this.#rules = rules;
    this.#entered = entered;
    this.#matches = matches;
  }

  isVisible(field: string): boolean {
    return this.#check(field) !== undefined;
  }

  isRequired(field: string): boolean {
    return this.isVisible(field) && holds(this.#rules.get(field)?.required ?? false, this);
  }

  /** What is sent on. */
  entriesOf(field: string): readonly (string | File)[] {
    return (this.#check(field) ?? ABSENT).values;
  }

  valuesOf(field: string): string[] {
    const texts = this.entriesOf(field).map((entry) => (typeof entry === 'string' ? entry : entry.filename));
    return texts.filter((text) => text !== '');
  }

  problemOf(field: string): RuleCode | undefined {
    const checked = this.#check(field);
    return checked?.problem ?? (checked?.filled === false && this.isRequired(field) ? 'required' : undefined);
  }

  // Undefined for a field that is not visible. Loading refuses a cycle among those conditions.
  #check(field: string): CheckedField<File> | undefined {
    if (!this.#checked.has(field)) {
      const rules = this.#rules.get(field);
      this.#checked.set(
        field,
        rules && holds(rules.visible, this) ? checkField(rules, this.#entered(field), this.#matches) : undefined,
      );
    }
    return this.#checked.get(field);
  }
}
