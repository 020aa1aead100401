import type { OptionDescription } from '#shared/content/description/description.ts';
import type { FieldRules } from '#shared/content/validation/rules.ts';
import type { Step } from '../flow/schema.ts';
import type { RequestSettings } from '../request/schema.ts';
import type { FormSettings } from './schema.ts';

/** A form file, checked and compiled. */
export interface NamedForm {
  readonly name: string;
  readonly file: string;
  readonly settings: FormSettings;
  /** The one call of a form without steps. */
  readonly request?: RequestSettings;
  /** For a form without steps, that call as a step. */
  readonly steps: readonly Step[];
  readonly rules: ReadonlyMap<string, FieldRules>;
  /** By field, the options that were read from lists for one request. */
  readonly listed?: ReadonlyMap<string, readonly OptionDescription[]>;
  /** Those it can be shown in, its own first. */
  readonly languages: readonly string[];
  /** The Location for `redirect`. */
  readonly redirect?: string;
}
