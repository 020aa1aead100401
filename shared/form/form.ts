import type { Target } from '../outbound/target.ts';
import type { OptionDescription } from '../validation/description.ts';
import type { FieldRules } from '../validation/rules.ts';
import type { FormSettings } from './schema.ts';

/** A form file, checked and compiled. */
export interface NamedForm {
  readonly name: string;
  readonly file: string;
  readonly settings: FormSettings;
  readonly target: Target;
  readonly rules: ReadonlyMap<string, FieldRules>;
  /** By field, the options that were read from lists for one request. */
  readonly listed?: ReadonlyMap<string, readonly OptionDescription[]>;
  /** Those it can be shown in, its own first. */
  readonly languages: readonly string[];
  /** The Location for `redirect`. */
  readonly redirect?: string;
}
