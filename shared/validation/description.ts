import type { PageTexts } from '../language/catalogue.ts';
import type { FieldRules, RuleCode } from './rules.ts';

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
  readonly messages: Readonly<Partial<Record<RuleCode, string>>>;
}

/** A named form in one language: all that a page or the browser element needs, and nothing of its target. */
export interface FormDescription {
  readonly language: string;
  readonly title: string;
  readonly introduction?: string;
  readonly redirect?: string;
  readonly proofOfWork: boolean;
  readonly fields: readonly FieldDescription[];
  readonly texts: PageTexts;
}

/** What the element fetches. */
export interface EmbeddedForm extends FormDescription {
  /** Hidden fields that are new for each filling-in. */
  readonly tokens: Readonly<Record<string, string>>;
  readonly html: string;
}
